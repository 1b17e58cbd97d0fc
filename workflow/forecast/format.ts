import { figure, paragraph, percent, plural, table, warningLines } from "../base/text.js";
import { sum } from "../diagnostics/estimates.js";
import { largest } from "../diagnostics/select.js";
import type { Forecast, ForecastRow, NumberForecast, RowEstimates } from "./types.js";

/** A longer table shows its first and last rows. */
const MOST_ROWS = 40;
const LAST_ROWS = 5;
const MOST_PROBABILITIES = 8;

/** The forecast as tables for a terminal. */
export function formatForecast(forecast: Forecast): string {
  const [first] = forecast.rows;
  const blocks = [
    heading(forecast),
    ...Object.keys(first.series)
      .filter((name) => forecast.horizon > 1 || !Object.hasOwn(first.given ?? {}, name))
      .map((name) => seriesTable(forecast, name)),
    ...Object.keys(first.categories).map((name) => categoryTable(forecast, name)),
    ...Object.keys(first.regimes).map((name) => regimeTable(forecast, name)),
    missingTable(forecast),
    ...forecast.warnings.map(warningLines),
  ];
  const shown = blocks.filter((lines) => lines.length > 0);
  return `${shown.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function heading({ model, origins, horizon, draws, states, row_heading }: Forecast): string[] {
  const [{ date, frequency }] = origins;
  const origin =
    origins.length > 1
      ? `the end of each of ${origins.length} sequences`
      : `${row_heading === "row" ? "row " : ""}${date}${frequency ? ` (${frequency})` : ""}`;
  return paragraph(
    `${model}: ${plural(horizon, "step")} after ${origin}; ${plural(draws, "path")} from ${plural(states, "posterior draw")}.`,
  );
}

function abridged([header, ...lines]: string[]): string[] {
  if (lines.length <= MOST_ROWS) return [header, ...lines];
  const gap = `... ${plural(lines.length - MOST_ROWS, "more row")}`;
  return [header, ...lines.slice(0, MOST_ROWS - LAST_ROWS), gap, ...lines.slice(-LAST_ROWS)];
}

function placeHeadings({ origins, row_heading, rows }: Forecast): string[] {
  const given = Object.keys(rows[0].given ?? {}).map((name) => `given ${name}`);
  return [...(origins[0].sequence === undefined ? [] : ["sequence"]), ...given, row_heading];
}

function placeCells({
  sequence,
  date,
  given = {},
}: RowEstimates & Pick<ForecastRow, "given">): string[] {
  return [...(sequence === undefined ? [] : [sequence]), ...Object.values(given).map(String), date];
}

function byStep(
  forecast: Forecast,
  title: string,
  headings: string[],
  cells: (row: ForecastRow) => string[],
): string[] {
  const hasLost = forecast.rows.some(({ lost }) => lost > 0);
  const lines = table([
    [...placeHeadings(forecast), ...headings, ...(hasLost ? ["lost"] : [])],
    ...forecast.rows.map((row) => [
      ...placeCells(row),
      ...cells(row),
      ...(hasLost ? [String(row.lost)] : []),
    ]),
  ]);
  return [...paragraph(title), ...abridged(lines)];
}

/** Writes all the figures of a series to one number of decimals, set by its narrowest spread. */
function numberCells(
  { quantiles }: Forecast,
  all: NumberForecast[],
): (one: NumberForecast) => string[] {
  // Heavy tails make the sd a poor guide.
  const spreadOf = (one: NumberForecast): number => {
    const range = (one[quantiles[quantiles.length - 1]] ?? 0) - (one[quantiles[0]] ?? 0);
    return Math.min(one.sd || Infinity, range || Infinity);
  };
  const spread = all.reduce((least, one) => Math.min(least, spreadOf(one)), Infinity);
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(spread)));
  const write = (value: number | null): string =>
    value === null || spread === Infinity || decimals > 6 || Math.abs(value) >= 1e7
      ? figure(value, spread < Infinity ? spread : null)
      : value.toFixed(decimals);
  const isWhole = all.every((one) => quantiles.every((name) => Number.isInteger(one[name] ?? 0)));
  return (one) => [
    write(one.mean),
    write(one.sd),
    ...quantiles.map((name) => (isWhole ? figure(one[name]) : write(one[name]))),
  ];
}

/** `y[2]` as `y[2] (cpi)`. */
function withColumn({ elements }: Forecast, name: string): string {
  const [, series, position] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
  const column = elements?.[series]?.[Number(position) - 1];
  return column === undefined ? name : `${name} (${column})`;
}

function seriesTable(forecast: Forecast, name: string): string[] {
  const cells = numberCells(
    forecast,
    forecast.rows.map(({ series }) => series[name]),
  );
  return byStep(
    forecast,
    withColumn(forecast, name),
    ["mean", "sd", ...forecast.quantiles],
    (row) => cells(row.series[name]),
  );
}

/** Those of the keys with the most probability over all the rows, in their own order. */
function likeliest<Key>(
  keys: Key[],
  rows: ForecastRow[],
  probability: (row: ForecastRow, key: Key) => number | null,
): Key[] {
  const total = (key: Key): number => sum(rows.map((row) => probability(row, key) ?? 0));
  return largest(keys, total, MOST_PROBABILITIES);
}

function categoryTable(forecast: Forecast, name: string): string[] {
  const all = Object.keys(forecast.rows[0].categories[name]);
  const levels = likeliest(all, forecast.rows, (row, level) => row.categories[name][level]);
  const which = levels.length < all.length ? `the ${levels.length} likeliest levels` : "each level";
  return byStep(forecast, `${name}: the probability of ${which}`, levels, (row) =>
    levels.map((level) => percent(row.categories[name][level])),
  );
}

function regimeTable(forecast: Forecast, name: string): string[] {
  const { rows } = forecast;
  const probability = (row: ForecastRow, regime: number): number | null =>
    row.regimes[name].probabilities?.[regime] ?? null;
  const regimes = likeliest(
    [...(rows[0].regimes[name].probabilities ?? []).keys()],
    rows,
    probability,
  );
  const differs = (row: ForecastRow): boolean =>
    row.regimes[name].changed !== row.regimes[name].new;
  // A finite set's columns already hold every regime, seen or not.
  const showsNew = regimes.length === 0;
  const columns = [
    ...regimes.map((regime) => ({
      heading: `regime ${regime + 1}`,
      meaning: "each regime",
      value: (row: ForecastRow) => probability(row, regime),
    })),
    ...(regimes.length === 0 && rows.some(differs) ? (["changed"] as const) : []).map((key) => ({
      heading: key,
      meaning: "a regime other than the last row's",
      value: (row: ForecastRow) => row.regimes[name][key],
    })),
    ...(showsNew ? (["new"] as const) : []).map((key) => ({
      heading: key,
      meaning: "a regime not seen before",
      value: (row: ForecastRow) => row.regimes[name][key],
    })),
  ];
  const meanings = [...new Set(columns.map(({ meaning }) => meaning))].join(", and of ");
  return byStep(
    forecast,
    `${name}: the probability of ${meanings}`,
    columns.map((column) => column.heading),
    (row) => columns.map(({ value }) => percent(value(row))),
  );
}

function missingTable(forecast: Forecast): string[] {
  const { missing, quantiles } = forecast;
  const numbers = missing.flatMap((row) =>
    Object.entries(row.series).map(([name, one]) => [
      ...placeCells(row),
      withColumn(forecast, name),
      ...numberCells(forecast, [one])(one),
    ]),
  );
  const levels = missing.flatMap((row) =>
    Object.entries(row.categories).map(([name, probabilities]) => {
      const [level, most] = Object.entries(probabilities).reduce((a, b) => (b[1]! > a[1]! ? b : a));
      return [...placeCells(row), name, level, percent(most)];
    }),
  );
  const block = (headings: string[], lines: string[][]): string[] =>
    lines.length > 0
      ? abridged(table([[...placeHeadings(forecast), "series", ...headings], ...lines]))
      : [];
  const blocks = [
    ...block(["mean", "sd", ...quantiles], numbers),
    ...block(["likeliest", "probability"], levels),
  ];
  return blocks.length > 0 ? ["Missing cells", ...blocks] : [];
}
