import type { SeriesDescription } from "../../runtime/description.js";
import type { ModelData, Series } from "../../runtime/sampler.js";
import { plural } from "../base/text.js";
import { rowWidth } from "../data/layout.js";
import { UserError } from "../base/user-error.js";
import { flatten, type Value } from "./values.js";

/** One value for every lag row, or one for each. A category takes its labels. */
export type Presample = Value | string | readonly string[];

/** Writes the values into the last lag rows of every sequence. */
export function fillPresample(
  data: ModelData,
  { name, type, modelled, lagRowsRead }: SeriesDescription,
  lagRows: number,
  presample: Presample,
): void {
  const option = `--presample ${name}`;
  if (!modelled || lagRowsRead === 0) {
    throw new UserError(
      `${option} would do nothing: ` +
        (modelled ? `the model reads no ${name} before its first row.` : "it is a covariate."),
      "Leave it out.",
    );
  }
  const series = data.series[name];
  const width = rowWidth(type, series.size);
  const given = series.levels ? codesOf(presample, series, option) : flatten(presample, option);
  if (type === "int" && !given.every(Number.isInteger)) {
    throw new UserError(
      `${option} holds a fraction, but ${name} is an int.`,
      "Give whole numbers.",
    );
  }
  if (![1, width, width * lagRowsRead, width * lagRows].includes(given.length)) {
    throw new UserError(
      `${option} gives ${plural(given.length, "value")}, but the model reads ` +
        `${plural(lagRowsRead, "earlier row")} of ${plural(width, "value")}.`,
      "Give one row to be repeated, or every row, oldest first.",
    );
  }
  const cells = given.length > width ? given.length : width * lagRows;
  for (const start of data.sequenceStarts) {
    const first = (start + lagRows) * width - cells;
    for (let cell = 0; cell < cells; cell++) {
      series.values[first + cell] = given[cell % given.length];
    }
  }
}

function codesOf(presample: Presample, { levels = [] }: Series, option: string): number[] {
  return [presample].flat().map((label) => {
    const code = levels.indexOf(String(label)) + 1;
    if (code > 0) return code;
    throw new UserError(
      `${option}: "${label}" is not one of its labels.`,
      `Choose from ${levels.join(", ")}.`,
    );
  });
}
