import type { Condition } from "../../../runtime/demands.js";
import type { ModelDescription } from "../../../runtime/description.js";
import { listed, plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import { placeOfRow } from "../sequences.js";
import type { Dataset } from "../types.js";
import { columnsOf, isConstant, shown } from "./columns.js";
import type { Reading } from "./evaluator.js";
import type { Fault } from "./faults.js";

const MOST_READINGS_SHOWN = 6;
/** A cut is suggested only if it keeps this share of the rows. */
const WORTH_KEEPING = 0.1;

const WAYS_OUT: Record<Condition["kind"], string> = {
  value:
    "Correct the cell, empty it so that it counts as missing, or choose a distribution that allows it.",
  parameter: "Correct the data, or change that line so that it is valid for them.",
  subscript: "Code the data from 1, or make the array longer.",
  transform:
    "Look for a zero or a negative number under a log, a root, a power or a division. Shift the data, as in log(y[t] + 1), or empty the cell; if a 0 stands for a small value, add rounded.",
};

/** Puts a fault in the user's terms. */
class Wording {
  constructor(
    private readonly description: ModelDescription,
    private readonly dataset: Dataset,
  ) {}

  message({ condition, rows, value, readings }: Fault): string {
    const { subject, wanted, kind, line } = condition;
    const [row] = rows;
    const isSubject = (reading: Reading): boolean =>
      kind === "value" &&
      reading.name === subject &&
      this.rowOf(reading) === row &&
      this.widthOf(reading) === 1;
    const causes = [
      ...new Set(readings.filter((one) => !isSubject(one)).map((one) => this.reading(one, row))),
    ];
    const few =
      causes.length > MOST_READINGS_SHOWN
        ? [...causes.slice(0, MOST_READINGS_SHOWN), "more"]
        : causes;
    const given =
      value === undefined
        ? kind === "parameter"
          ? "no values of the parameters make it so"
          : "it is not"
        : `it is ${shown(value)}`;
    const text = `${subject} must be ${wanted} (line ${line} of the model), but ${given}${few.length > 0 ? `, with ${listed(few)}` : ""}.`;
    if (row === undefined) return text[0].toUpperCase() + text.slice(1);
    const others = rows.length - 1;
    const last = placeOfRow(this.dataset, rows[others]);
    const tally =
      others === 0
        ? "No other row has this fault."
        : `${plural(others, "other row")} ${others === 1 ? "has this fault," : "have this fault, the last"} at ${last}.`;
    return `At ${placeOfRow(this.dataset, row)}: ${text} ${tally}`;
  }

  /** The options that would leave every fault out, if they leave enough to fit. */
  cuts(faults: readonly Fault[], startIsFixed: boolean): string[] {
    const { data, rowNames } = this.dataset;
    const { lagRows } = this.description;
    const atRows = faults.filter(({ rows }) => rows.length > 0);
    if (data.sequenceStarts.length > 1 || atRows.length === 0) return [];
    // A run that ends on the lag at fault could be fitted, but not forecast from.
    const culprits = atRows.map(({ rows: [first], readings }) => {
      const read = readings.filter(({ kind }) => kind === "series").map((one) => this.rowOf(one));
      return read.length > 0 ? read.reduce((a, b) => Math.max(a, b)) : first;
    });
    const to = Math.min(...culprits) - 1;
    const from = Math.max(...atRows.map(({ rows }) => rows[rows.length - 1])) + 1 - lagRows;
    const isWorthIt = (kept: number): boolean =>
      kept > lagRows + 1 && kept >= WORTH_KEEPING * data.rows;
    return [
      ...(isWorthIt(to + 1) ? [`--to ${rowNames[to]}`] : []),
      ...(!startIsFixed && isWorthIt(data.rows - from) ? [`--from ${rowNames[from]}`] : []),
    ];
  }

  private widthOf({ name }: Reading): number {
    const { series, rows } = this.dataset.data;
    return series[name].values.length / rows;
  }

  private rowOf(reading: Reading): number {
    return Math.floor(reading.offset / this.widthOf(reading));
  }

  /** As in `y[t-1] = 0 (date 2015-10-02)`. */
  private reading(reading: Reading, here: number | undefined): string {
    const { kind, name, offset, value } = reading;
    const { data } = this.dataset;
    if (kind === "summary") {
      const element = (data.summaries?.[name].length ?? 1) > 1 ? `[${offset + 1}]` : "";
      return `${name.replace(/ at \d+$/, "")}${element} = ${shown(value)}`;
    }
    const { size, levels } = data.series[name];
    const [row, width] = [this.rowOf(reading), this.widthOf(reading)];
    const cell = offset % width;
    const within =
      width === 1 ? [] : width === size ? [cell] : [Math.floor(cell / size), cell % size];
    const index = this.description.dimensions.find((one) => one.kind === "rows")?.name;
    const lag = (here ?? NaN) - row;
    const when = lag === 0 ? index : lag > 0 ? `${index}-${lag}` : row + 1;
    const subscripts = [when, ...within.map((position) => position + 1)].join(", ");
    const place = lag === 0 ? "" : ` (${placeOfRow(this.dataset, row)})`;
    return `${name}[${subscripts}] = ${levels ? `"${levels[value - 1]}"` : shown(value)}${place}`;
  }
}

/** The error for the first of these faults, with a way past all of them. */
export function refusalOf(
  faults: readonly Fault[],
  description: ModelDescription,
  dataset: Dataset,
  startIsFixed: boolean,
): UserError {
  const wording = new Wording(description, dataset);
  const [fault] = faults;
  const message = wording.message(fault);
  const summarised = description.series.filter((series) => series.summarised);
  const constant = columnsOf(summarised, dataset.data).find(isConstant);
  if (constant && fault.readings.some(({ kind }) => kind === "summary")) {
    return new UserError(
      `${constant.name} is constant: it is ${shown(constant.observed[0])} on every row. ${message}`,
      "Check --bind, --from and --to. If these are the data, write numbers in place of the constants that the model takes from them.",
    );
  }
  const cuts = wording.cuts(faults, startIsFixed).join(" or ");
  const cut = cuts && ` To fit the rows that are free of it, give ${cuts}.`;
  return new UserError(message, WAYS_OUT[fault.condition.kind] + cut);
}
