import { plural } from "../summary/text.js";
import type { Dataset } from "../run/types.js";

/** One line on what was read, by which a user can see that it is what they meant. */
export function describeDataset({ data, rowNames, rowHeading, source, bindings }: Dataset): string {
  if (data.rows === 0) return "The model has no data: sampling its prior.";
  const sequences = data.sequenceStarts.length;
  const span =
    sequences > 1
      ? `in ${plural(sequences, "sequence")}`
      : `(${rowHeading === "row" ? "rows " : ""}${rowNames[0]} to ${rowNames.at(-1)})`;
  const series = Object.entries(data.series).map(([name, { values, levels }]) => {
    const missing = values.filter(Number.isNaN).length;
    const remarks = [
      ...(levels ? [plural(levels.length, "level")] : []),
      ...(missing > 0 ? [plural(missing, "missing value")] : []),
    ];
    const binding = bindings[name] === name ? name : `${name} = ${bindings[name]}`;
    return remarks.length > 0 ? `${binding} (${remarks.join(", ")})` : binding;
  });
  const read = `Read ${plural(data.rows, "row")} ${span} from ${source}`;
  return series.length > 0 ? `${read}: ${series.join("; ")}.` : `${read}.`;
}
