import { join } from "node:path";
import type { ModelData } from "../../runtime/sampler.js";
import { csvLine, type Cell } from "../base/csv.js";
import { requireRoomFor, withFileErrors, writeAtomically } from "../base/files.js";
import type { Forecast, ForecastDraws, ForecastRow } from "./types.js";

export function requireRoomForForecast(folder: string): void {
  requireRoomFor("forecast", ["draws.csv", "summary.csv"], folder);
}

/** `forecast.json` comes last, so it is never newer than the tables. */
export function writeForecast(
  folder: string,
  forecast: Forecast,
  draws: ForecastDraws,
  data: ModelData,
): void {
  withFileErrors(`Cannot write the forecast to ${folder}`, "Choose another folder with -o.", () => {
    writeAtomically(join(folder, "draws.csv"), drawTable(forecast, draws, data));
    writeAtomically(join(folder, "summary.csv"), summaryTable(forecast));
    writeAtomically(join(folder, "forecast.json"), [JSON.stringify(forecast, null, 2), "\n"]);
  });
}

/** `y[2,1]` is `y.2.1`, as in the run's other tables. */
function column(name: string): string {
  return name.replace(/[[,]/g, ".").replace("]", "");
}

function placeHeadings({ origins, row_heading, rows }: Forecast): string[] {
  const given = Object.keys(rows[0].given ?? {}).map((name) => `.given.${column(name)}`);
  return [
    row_heading,
    ...(origins[0].sequence === undefined ? [] : ["sequence"]),
    ...given,
    ".step",
  ];
}

function placeCells({ date, sequence, step, given = {} }: ForecastRow): Cell[] {
  return [date, ...(sequence === undefined ? [] : [sequence]), ...Object.values(given), step];
}

function figuresOf({ series, categories, regimes }: ForecastRow): [string, number | null][] {
  const named = (name: string, figures: Record<string, number | null>): [string, number | null][] =>
    Object.entries(figures).map(([figure, value]) => [`${column(name)}.${figure}`, value]);
  return [
    ...Object.entries(series).flatMap(([name, figures]) => named(name, { ...figures })),
    ...Object.entries(categories).flatMap(([name, levels]) => named(`${name}.prob`, levels)),
    ...Object.entries(regimes).flatMap(([name, { probabilities = [], ...others }]) => [
      ...probabilities.flatMap((value, at) => named(name, { [`prob.${at + 1}`]: value })),
      ...named(name, others),
    ]),
  ];
}

function* summaryTable(forecast: Forecast): Iterable<string> {
  const headings = figuresOf(forecast.rows[0]).map(([heading]) => heading);
  yield csvLine([...placeHeadings(forecast), ".lost", ...headings]);
  for (const row of forecast.rows)
    yield csvLine([
      ...placeCells(row),
      row.lost,
      ...figuresOf(row).map(([, value]) => value ?? NaN),
    ]);
}

function* drawTable(forecast: Forecast, draws: ForecastDraws, data: ModelData): Iterable<string> {
  const elements = Object.entries(draws).map(([name, rows]) => ({
    name,
    rows,
    levels: Object.hasOwn(data.series, name) ? data.series[name].levels : undefined,
  }));
  yield csvLine([...placeHeadings(forecast), ".draw", ...elements.map(({ name }) => column(name))]);
  for (const [row, place] of forecast.rows.entries()) {
    const lead = csvLine(placeCells(place)).trimEnd();
    for (let path = 0; path < forecast.draws; path++) {
      const cells = elements.map(
        ({ rows, levels }) => levels?.[rows[row][path] - 1] ?? rows[row][path],
      );
      yield `${lead},${csvLine([path + 1, ...cells])}`;
    }
  }
}
