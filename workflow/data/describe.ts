import { plural } from "../base/text.js";
import type { Dataset } from "./types.js";

const MOST_COLUMNS_SHOWN = 16;

/** A matrix can take thousands of columns, which would bury the rest of the line. */
function shortened(binding: string): string {
  const parts = binding.split(", ");
  if (parts.length <= MOST_COLUMNS_SHOWN) return binding;
  return [...parts.slice(0, 3), "...", parts.at(-1)].join(", ");
}

/** One line on what was read, by which a user can see that it is what they meant; then any notes. */
export function describeDataset(dataset: Dataset): string {
  const { data, source, bindings, notes = [] } = dataset;
  if (data.rows === 0) return "The model has no data: sampling its prior.";
  let missing = 0;
  const series = Object.entries(data.series).map(([name, { values, levels }]) => {
    const own = values.filter(Number.isNaN).length;
    missing += own;
    const remarks = [
      ...(levels ? [plural(levels.length, "level")] : []),
      ...(own > 0 ? [plural(own, "missing value")] : []),
    ];
    const binding = bindings[name] === name ? name : `${name} = ${shortened(bindings[name])}`;
    return remarks.length > 0 ? `${binding} (${remarks.join(", ")})` : binding;
  });
  const read = `Read ${plural(data.rows, "row")} ${spanOf(dataset)} from ${source}`;
  const whole = missing === 0 ? "; no missing values" : "";
  const line = series.length > 0 ? `${read}: ${series.join("; ")}${whole}.` : `${read}.`;
  return [line, ...notes.map((note) => `Note: ${note}`)].join("\n");
}

function spanOf({ data, rowNames, rowHeading, frequency }: Dataset): string {
  const starts = data.sequenceStarts;
  const sequences = `in ${plural(starts.length, "sequence")}`;
  if (rowHeading === "row")
    return starts.length > 1 ? sequences : `(rows ${rowNames[0]} to ${rowNames.at(-1)})`;
  const inOrder = (a: string, b: string): number => Number(a) - Number(b) || (a < b ? -1 : 1);
  const first = starts.map((start) => rowNames[start]).sort(inOrder)[0];
  const ends = starts.map((_, at) => rowNames[(starts[at + 1] ?? data.rows) - 1]);
  const span = `(${first} to ${ends.sort(inOrder).at(-1)}${frequency ? `, ${frequency}` : ""})`;
  return starts.length > 1 ? `${sequences} ${span}` : span;
}
