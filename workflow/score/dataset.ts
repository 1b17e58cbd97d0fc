import type { ModelDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import { quote } from "../data/cells.js";
import { readTraced, type DataOptions, type Reading } from "../data/dataset.js";
import { refuseRanks } from "../data/ranks.js";
import { placeOf, type Table } from "../data/table.js";
import { writtenBindings } from "../folder/bindings.js";
import { listed, plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";

const LEVELS_SHOWN = 10;

/** A file's sequences, with the fit's bindings, sizes, levels and summaries. */
export function readAsFitted(
  fitted: Dataset,
  table: Table,
  description: ModelDescription,
  options: DataOptions,
): Dataset {
  const sized = description.series.map((series) => {
    const { levels, size } = fitted.data.series[series.name];
    return { ...series, size: levels ? undefined : size };
  });
  const bind = { ...writtenBindings(fitted, description), ...options.bind };
  const reading = readTraced(table, { ...description, series: sized }, { ...options, bind });
  const { dataset, bindings } = reading;
  bindings.forEach(refuseRanks);
  const series = bindings.map(({ series: { name } }, at) => [
    name,
    withLevelsOf(fitted.data.series[name], reading, at),
  ]);
  const { summaries } = fitted.data;
  return { ...dataset, data: { ...dataset.data, series: Object.fromEntries(series), summaries } };
}

function withLevelsOf({ levels, size }: Series, reading: Reading, binding: number): Series {
  const { series, formulas } = reading.bindings[binding];
  const own = reading.dataset.data.series[series.name];
  if (!levels) return own;
  const codes = new Map(levels.map((level, at) => [level, at + 1]));
  const labels = own.levels ?? [];
  const values = own.values.map((code, row) => {
    const known = Number.isNaN(code) ? code : codes.get(labels[code - 1]);
    if (known !== undefined) return known;
    const others = labels.filter((label) => !codes.has(label)).length - 1;
    const had =
      levels.length > LEVELS_SHOWN
        ? plural(levels.length, "level")
        : `the levels ${listed(levels.map(quote))}`;
    throw new UserError(
      `${placeOf(reading.timeline, reading.tableRows[row], formulas[0].column)}: ${quote(labels[code - 1])} is a new level of ${series.name}, and the run was fitted with ${had}.` +
        (others > 0 ? ` The file has ${plural(others, "more new level")}.` : ""),
      "The run has no parameters for it. Correct the label, or fit again with room for it: give rare levels one shared label in both files, or number the levels 1 to N and fix N in the model.",
    );
  });
  return { values, size, levels };
}
