import { readFileSync, readdirSync } from "node:fs";
import { Random } from "../../../../runtime/index.js";
import { checkSuitability } from "../../../../workflow/data/suitability/check.js";
import { compile, dataOf } from "../../../support/sampler.js";

export const BUNDLED = new Map(
  readdirSync("models", { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".stk"))
    .map((path) => [path.replace(/.*[\\/]|\.stk/g, ""), readFileSync(`models/${path}`, "utf8")]),
);

/** A bundled model's name, or statements between semicolons that follow the index of the rows. */
export function modelOf(text) {
  return compile(BUNDLED.get(text) ?? `index t in rows\n${text.replaceAll("; ", "\n")}`);
}

/** Its rows are the years from 2001. */
export function datasetOf(columns, layout = {}) {
  const data = dataOf(columns, layout);
  const rowNames = Array.from({ length: data.rows }, (_, row) => String(2001 + row));
  return { data, rowNames, rowHeading: "year", source: "test", bindings: {}, warnings: [] };
}

export const warningsOf = (text, columns) => checkSuitability(modelOf(text), datasetOf(columns));

export function refusalOf(text, columns) {
  try {
    warningsOf(text, columns);
  } catch (error: any) {
    if (error.name === "UserError") return `${error.message} ${error.hint}`;
    throw error;
  }
  return undefined;
}

/** Two regimes, at 5 and 9, with unit noise. */
export function twoLevels(rows = 80, seed = 5) {
  const random = new Random(seed);
  return Array.from({ length: rows }, (_, row) => (row % 40 < 20 ? 5 : 9) + random.normal());
}
