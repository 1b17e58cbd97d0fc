import type { ModelDescription } from "../../runtime/description.js";
import { bindAsWritten, type Binding } from "../data/bindings.js";
import { requireFilled, requireModelledRow, skipLeadingGaps } from "../data/gaps.js";
import { placeOf, type Table } from "../data/table.js";
import { readTimeline, type Sequence, type Timeline } from "../data/timeline.js";
import { instantsOf, selectRows, type Window } from "../data/window.js";
import { writtenBindings } from "../run/folder/bindings.js";
import type { Dataset } from "../run/types.js";
import { plural } from "../summary/text.js";
import { UserError } from "../user-error.js";

/** One sequence of the longer data. */
export interface Extension {
  name?: string;
  /** The rows of the run's data that it has already, up to but not including `to`. */
  known: { from: number; to: number };
  /** The file's row for each of those, or none if the file holds only new rows. */
  repeated: number[];
  /** The file's rows that follow them. */
  added: number[];
}

export interface NewRows {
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
    private readonly table: Table,
    private readonly description: ModelDescription,
    private readonly held: Dataset,
  ) {
    this.timeline = readTimeline(table, description.sequenceColumn);
    if ((held.rowHeading === "row") === !!this.timeline.dates) {
      throw new UserError(
        this.timeline.dates
          ? `${table.source} has dates, and the run's data had none.`
          : `${table.source} has no dates, and the run's rows are dated.`,
        `Lay the file out as ${held.source} was.`,
      );
    }
    const texts = writtenBindings(held, description);
    this.bindings = description.series.map((one) => bindAsWritten(table, one, texts[one.name]));
    const formulas = this.bindings.flatMap((binding) => binding.formulas);
    this.lost = Math.max(0, ...formulas.map(({ lost }) => lost));
    this.instants = instantsOf(held);
  }

  /** `from` is the fit's. `to` limits the new rows alone. */
  match({ from, to }: Window): NewRows {
    const { table, timeline, held, bindings, lost } = this;
    const { sequenceStarts, rows } = held.data;
    const wanted = selectRows(table, timeline, { to }, 0);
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
        requireFilled(table, stretch, binding, 0);
    }
    const begun = usable
      .filter((one) => !old.some(({ name }) => name === one.name) && one.start < endOf(one))
      .map((one) => this.newSequence({ ...one, end: endOf(one) }));
    return {
      bindings,
      nameOf: (row) => this.nameOf(row),
      sequences: [...continued, ...begun],
      namesInFile: wanted.map(({ name }) => name),
    };
  }

  private usable(from: Window["from"]): Sequence[] {
    const { table, timeline, lost } = this;
    try {
      return selectRows(table, timeline, { from }, lost);
    } catch (error) {
      // The file ends before the run begins, so the run's first row will be reported as gone.
      if (error instanceof UserError) return [];
      throw error;
    }
  }

  private nameOf(row: number): string {
    return this.timeline.dates?.column.cells[row] ?? String(row + 1);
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
    const { table, held, timeline } = this;
    const within = name === undefined ? "" : ` of sequence "${name}"`;
    let row = inFile?.start ?? 0;
    if (inFile && timeline.dates) {
      while (row < inFile.end && this.instantOf(row) < this.instants[known.from]) row++;
    } else if (inFile) {
      row = skipLeadingGaps(inFile, this.bindings, this.description.lagRows).start;
    }
    return range(known.from, known.to).map((heldRow) => {
      const isPresent = inFile !== undefined && row < inFile.end;
      const lead = isPresent && timeline.dates ? this.instantOf(row) - this.instants[heldRow] : 0;
      if (isPresent && lead === 0) return row++;
      if (lead < 0) {
        throw new UserError(
          `${placeOf(table, row)}: ${this.nameOf(row)}${within} was not among the rows that the run has taken in, though later ones were.`,
          "Remove the row, or fit the model again on the new file.",
        );
      }
      const label = timeline.dates
        ? `${held.rowNames[heldRow]} (row ${heldRow + 1} of the run)`
        : `row ${held.rowNames[heldRow]}`;
      throw new UserError(
        `${table.source} no longer has ${label}${within}, which the run has taken in.`,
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
        `${placeOf(this.table, inFile.start - 1)}: the run's bindings look back ${plural(lost, "row")}, so the first new row cannot be worked out from this file.`,
        `Begin the file with the ${plural(lost, "row")} up to ${this.held.rowNames[last]}, or give all the rows.`,
      );
    }
    return range(inFile.start, end);
  }

  private newSequence(inFile: Sequence): Extension {
    const { table, bindings } = this;
    const { lagRows } = this.description;
    const sequence = skipLeadingGaps(inFile, bindings, lagRows);
    requireModelledRow(table, sequence, lagRows);
    for (const binding of bindings) requireFilled(table, sequence, binding, lagRows);
    const added = range(sequence.start, sequence.end);
    return { name: sequence.name, known: { from: 0, to: 0 }, repeated: [], added };
  }
}
