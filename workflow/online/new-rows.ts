import type { ModelDescription } from "../../runtime/description.js";
import { rowsLost, type Binding } from "../data/bindings.js";
import { requireFilled, requireModelledRow, trimLeading, trimTrailing } from "../data/gaps.js";
import { refuseRanks } from "../data/ranks.js";
import { placeOf, type Table } from "../data/table.js";
import { readTimeline, rowName, type Sequence, type Timeline } from "../data/timeline.js";
import { instantsOf, selectRows, type Window } from "../data/window.js";
import { bindAsFitted } from "../folder/bindings.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";

/** One sequence of the longer data. */
interface Extension {
  name?: string;
  /** The rows of the run's data that it has already, up to but not including `to`. */
  known: { from: number; to: number };
  /** The file's row for each of those, or none if the file holds only new rows. */
  repeated: number[];
  /** The file's rows that follow them. */
  added: number[];
}

export interface NewRows {
  /** The file, in order and less any rows that were dropped. */
  timeline: Timeline;
  bindings: Binding[];
  /** What a row of the file is called. */
  nameOf(row: number): string;
  /** The run's sequences, and then any new ones. */
  sequences: Extension[];
  /** The names of the file's sequences that have a row up to `--to`, in its own order. */
  namesInFile: (string | undefined)[];
}

function range(start: number, end: number): number[] {
  return Array.from({ length: Math.max(0, end - start) }, (_, offset) => start + offset);
}

/** Lines the rows of a file up with those that a run holds, by date or else by position. */
export class RowMatcher {
  private readonly timeline: Timeline;
  private readonly bindings: Binding[];
  /** The rows at the start of a sequence that `diff` and `lag` use up. */
  private readonly lost: number;
  private readonly instants: number[];

  constructor(
    table: Table,
    private readonly description: ModelDescription,
    private readonly held: Dataset,
  ) {
    const ordered = readTimeline(table, description.sequenceColumn);
    if ((held.rowHeading === "row") === !!ordered.dates) {
      throw new UserError(
        ordered.dates
          ? `${table.source} has dates, and the run's data had none.`
          : `${table.source} has no dates, and the run's rows are dated.`,
        `Lay the file out as ${held.source} was.`,
      );
    }
    const { timeline, bindings } = bindAsFitted(held, description, ordered);
    bindings.forEach(refuseRanks);
    this.timeline = timeline;
    this.bindings = bindings;
    this.lost = rowsLost(bindings);
    this.instants = instantsOf(held);
  }

  /** `from` is the fit's. `to` limits the new rows alone. */
  match({ from, to }: Window): NewRows {
    const { timeline, held, bindings, lost } = this;
    const { sequenceStarts, rows } = held.data;
    const wanted = selectRows(timeline, { to }, lost).map((one) => trimTrailing(one, bindings));
    const endOf = ({ name }: Sequence): number => wanted.find((one) => one.name === name)?.end ?? 0;
    const usable = this.usable(from);
    const old = sequenceStarts.map((start, at) => {
      const name = held.sequenceNames?.[at];
      const known = { from: start, to: sequenceStarts[at + 1] ?? rows };
      return { name, known, inFile: usable.find((one) => one.name === name) };
    });
    const repeats = old.some(
      ({ known, inFile }) =>
        !timeline.dates ||
        (inFile && inFile.start < inFile.end && !this.follows(inFile.start, known.to - 1)),
    );

    const continued = old.map(({ name, known, inFile }): Extension => {
      if (!repeats) {
        const added = inFile ? this.onlyNew(inFile, known, endOf(inFile), lost) : [];
        return { name, known, repeated: [], added };
      }
      const repeated = this.repeatedRows(inFile, known, name);
      const added = range(repeated[repeated.length - 1] + 1, endOf(inFile as Sequence));
      return { name, known, repeated, added };
    });
    for (const { added } of continued.filter(({ added }) => added.length > 0)) {
      const stretch = { start: added[0], end: added[0] + added.length };
      for (const binding of bindings.filter(({ series }) => !series.modelled))
        requireFilled(timeline, stretch, binding, 0);
    }
    const begun = usable
      .filter((one) => !old.some(({ name }) => name === one.name) && one.start < endOf(one))
      .map((one) => this.newSequence({ ...one, end: endOf(one) }));
    return {
      timeline,
      bindings,
      nameOf: (row) => this.nameOf(row),
      sequences: [...continued, ...begun],
      namesInFile: wanted.map(({ name }) => name),
    };
  }

  private usable(from: Window["from"]): Sequence[] {
    const { timeline, lost } = this;
    try {
      return selectRows(timeline, { from }, lost);
    } catch (error) {
      // The file ends before the run begins, so the run's first row will be reported as gone.
      if (error instanceof UserError) return [];
      throw error;
    }
  }

  private nameOf(row: number): string {
    return rowName(this.timeline, row);
  }

  private instantOf(row: number): number {
    return this.timeline.dates?.moments[row].instant ?? row;
  }

  private follows(row: number, heldRow: number): boolean {
    return this.instantOf(row) > this.instants[heldRow];
  }

  private repeatedRows(
    inFile: Sequence | undefined,
    known: Extension["known"],
    name: string | undefined,
  ): number[] {
    const { held, timeline } = this;
    const within = name === undefined ? "" : ` of sequence "${name}"`;
    let row = inFile?.start ?? 0;
    if (inFile && timeline.dates) {
      while (row < inFile.end && this.instantOf(row) < this.instants[known.from]) row++;
    } else if (inFile) {
      row = trimLeading(inFile, this.bindings, this.description.lagRows).start;
    }
    return range(known.from, known.to).map((heldRow) => {
      const isPresent = inFile !== undefined && row < inFile.end;
      const lead = isPresent && timeline.dates ? this.instantOf(row) - this.instants[heldRow] : 0;
      if (isPresent && lead === 0) return row++;
      if (lead < 0) {
        throw new UserError(
          `${placeOf(timeline, row)}: ${this.nameOf(row)}${within} was not among the rows that the run has taken in, though later ones were.`,
          "Remove the row, or fit the model again on the new file.",
        );
      }
      const label = timeline.dates
        ? `${held.rowNames[heldRow]} (row ${heldRow + 1} of the run)`
        : `row ${held.rowNames[heldRow]}`;
      throw new UserError(
        `${timeline.source} no longer has ${label}${within}, which the run has taken in.`,
        timeline.dates
          ? `Give all the run's rows followed by the new ones, or only rows after ${held.rowNames[known.to - 1]}.`
          : "Without dates, the file must hold all the run's rows followed by the new ones.",
      );
    });
  }

  /** The rows that `diff` and `lag` use up must end with the run's last, or a row would be skipped. */
  private onlyNew(
    inFile: Sequence,
    known: Extension["known"],
    end: number,
    lost: number,
  ): number[] {
    const last = known.to - 1;
    if (lost > 0 && this.instantOf(inFile.start - 1) !== this.instants[last]) {
      throw new UserError(
        `${placeOf(this.timeline, inFile.start - 1)}: the run's bindings look back ${plural(lost, "row")}, so the first new row cannot be worked out from this file.`,
        `Begin the file with the ${plural(lost, "row")} up to ${this.held.rowNames[last]}, or give all the rows.`,
      );
    }
    return range(inFile.start, end);
  }

  private newSequence(inFile: Sequence): Extension {
    const { timeline, bindings } = this;
    const { lagRows } = this.description;
    const sequence = trimLeading(inFile, bindings, lagRows);
    requireModelledRow(timeline, sequence, lagRows);
    for (const binding of bindings) requireFilled(timeline, sequence, binding, lagRows);
    const added = range(sequence.start, sequence.end);
    return { name: sequence.name, known: { from: 0, to: 0 }, repeated: [], added };
  }
}
