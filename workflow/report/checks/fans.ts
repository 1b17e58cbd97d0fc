import { existsSync } from "node:fs";
import { join } from "node:path";
import { elementsOf, type Element } from "../../forecast/subjects.js";
import type { Forecast, ForecastRow } from "../../forecast/types.js";
import { ENTRIES, readJson } from "../../folder/manifest.js";
import { spread } from "../../run/record/thinned-store.js";
import { UserError } from "../../base/user-error.js";
import type { RunContext } from "../context.js";
import { columnLabels } from "../regimes/columns.js";
import { timesOf } from "../time.js";
import type { Fan, Fans } from "./types.js";

const MOST_FANS = 6;
const MOST_STEPS = 500;
const HISTORY = { fewest: 24, most: 500, horizons: 3 };

function readForecast(folder: string): Forecast | undefined {
  const path = join(folder, ENTRIES.forecast, "forecast.json");
  if (!existsSync(path)) return undefined;
  const forecast = readJson(path) as Partial<Forecast> | undefined;
  const { rows, origins, quantiles, warnings, horizon = 0 } = forecast ?? {};
  if (rows?.length && [rows, origins, quantiles, warnings].every(Array.isArray) && horizon >= 1)
    return forecast as Forecast;
  throw new UserError(`${path} is damaged.`, "Run `stickle forecast` again.");
}

export function buildFans({
  folder,
  description,
  summary,
  dataset,
  states,
}: RunContext): Fans | undefined {
  const forecast = readForecast(folder);
  if (!forecast) return undefined;
  const { data, rowNames, rowHeading } = summary.updated ? states().dataset : dataset;
  const { horizon, origins, quantiles } = forecast;
  const centre = quantiles.includes("q50") ? "q50" : "mean";
  const elements = elementsOf(description, data);
  const past = Math.min(HISTORY.most, Math.max(HISTORY.fewest, HISTORY.horizons * horizon));
  const labels = columnLabels(dataset, description.series);
  let isStale = false;

  const fanOf = (all: ForecastRow[], { name, series, position, width, levels }: Element): Fan => {
    const rows = spread(all, MOST_STEPS);
    const { sequence, given = {} } = rows[0];
    const index = origins.findIndex((origin) => origin.sequence === sequence);
    const start = data.sequenceStarts[index];
    const end = data.sequenceStarts[index + 1] ?? data.rows;
    const origin = rowNames.lastIndexOf(origins[index].date, end - 1);
    isStale ||= origin < end - 1;
    const shown = levels || origin < start ? 0 : Math.min(past, origin - start + 1);
    const { values } = data.series[series];
    const conditions = Object.entries(given).map(([cell, value]) => `${cell} = ${value}`);
    const from = origin - shown + 1;
    const names = [...rowNames.slice(from, origin + 1), ...rows.map(({ date }) => date)];
    const isRelative = rows[0].date.startsWith("+");
    const offsets = names.map((_, at) => (at < shown ? at + 1 - shown : rows[at - shown].step));
    const { axis, at } = timesOf(
      isRelative
        ? { rowNames: offsets.map(String), rowHeading: "row" }
        : { rowNames: names, rowHeading },
    );
    return {
      name:
        (labels.get(name) ?? name) +
        (sequence === undefined ? "" : ` in ${sequence}`) +
        (conditions.length > 0 ? ` given ${conditions.join(", ")}` : ""),
      axis,
      isRelative,
      history: {
        x: Array.from(at.subarray(0, shown)),
        y: Array.from({ length: shown }, (_, row) => values[(from + row) * width + position]),
      },
      x: Array.from(at.subarray(shown)),
      centre: rows.map((row) => row.series[name]?.[centre] ?? NaN),
      quantiles: quantiles.map((key) => rows.map((row) => row.series[name]?.[key] ?? NaN)),
      levels: levels?.map((level) => ({
        name: level,
        probabilities: rows.map((row) => row.categories[name]?.[level] ?? NaN),
      })),
    };
  };

  const shown: Fan[] = [];
  for (let first = 0; first < forecast.rows.length; first += horizon) {
    for (const element of elements.slice(0, MOST_FANS - shown.length))
      shown.push(fanOf(forecast.rows.slice(first, first + horizon), element));
  }
  if (shown.length === 0) return undefined;
  const count = (elements.length * forecast.rows.length) / horizon;
  const notes = [
    isStale &&
      "The run has been updated since this forecast was made. `stickle forecast` makes one from its last row.",
    count > shown.length && `${shown.length} of ${count} forecasts are shown.`,
    ...forecast.warnings,
  ];
  return {
    paths: forecast.draws,
    centre: centre === "mean" ? "mean" : "median",
    percentages: quantiles.map((key) => Number(key.slice(1))),
    fans: shown,
    notes: notes.filter((note) => typeof note === "string"),
  };
}
