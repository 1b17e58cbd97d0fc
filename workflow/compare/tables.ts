import { Random } from "../../runtime/random.js";
import { csvLine, type Cell } from "../base/csv.js";
import { sequenceNameOf } from "../data/sequences.js";
import type { Entry } from "./entries.js";
import { forecastOf, type Scored } from "./ranking.js";
import { valueAt } from "./variables.js";

/** Replicates count their streams from 0, and never reach this one. */
const PIT_STREAM = 2 ** 40;

/** Each file's lines, by its name. All run by date, so that later rows only add lines. */
export function tablesOf(all: readonly Scored[]): Record<string, Iterable<string>> {
  return {
    "scores.csv": scoreLines(all),
    "forecasts.csv": forecastLines(all),
    "densities.csv": densityLines(all, keysOf(all), Math.exp),
    "log_densities.csv": densityLines(all, asData(keysOf(all)), (log) => log),
  };
}

/** The columns that say which row a line is about: their headings, and their cells on each row. */
interface Keys {
  headings: string[];
  keys: Cell[][];
}

/** A data file numbers its rows under `t`. Under `row` the numbers would be read as values. */
function asData({ headings, keys }: Keys): Keys {
  return { headings: headings[0] === "row" ? headings.with(0, "t") : headings, keys };
}

function keysOf(all: readonly Scored[]): Keys {
  const isPanel = ({ dataset }: Entry): boolean => dataset.sequenceNames.length > 0;
  const { entry } = all.find((scored) => isPanel(scored.entry)) ?? all[0];
  const { rowHeading, rowNames } = entry.dataset;
  return {
    headings: isPanel(entry) ? [rowHeading, "sequence"] : [rowHeading],
    keys: entry.scoredRows.map((row) =>
      [rowNames[row]].concat(sequenceNameOf(entry.dataset, row) ?? []),
    ),
  };
}

function* scoreLines(all: readonly Scored[]): Generator<string> {
  const { headings, keys } = keysOf(all);
  yield csvLine([...headings, "model", "log_score", "density", "paths_lost"]);
  for (const [at, key] of keys.entries()) {
    for (const { entry, rows } of all) {
      const { logDensity, lost } = rows[at];
      yield csvLine([...key, entry.name, logDensity, Math.exp(logDensity), lost]);
    }
  }
}

function* forecastLines(all: readonly Scored[]): Generator<string> {
  const { headings, keys } = keysOf(all);
  yield csvLine([...headings, "model", "variable", "observed", "mean", "crps", "pit"]);
  // A stream each, so that a candidate's lines do not depend on which others there are.
  const streams = all.map(({ entry }) => new Random(entry.task.seed, PIT_STREAM));
  for (const [at, key] of keys.entries()) {
    for (const [candidate, { entry, rows }] of all.entries()) {
      for (const variable of entry.variables.filter(({ cells }) => cells.length > 0)) {
        const { mean, crps, below, equal } = forecastOf(entry, rows[at], variable);
        // Pooling weights may sum to a rounding error over 1.
        const pit = Math.min(1, below + equal * streams[candidate].uniform());
        const observed = valueAt(entry, variable, rows[at].row);
        const numeric = variable.levels ? [NaN, NaN] : [mean, crps];
        yield csvLine([...key, entry.name, variable.formula.text, observed, ...numeric, pit]);
      }
    }
  }
}

function* densityLines(
  all: readonly Scored[],
  { headings, keys }: Keys,
  written: (log: number) => number,
): Generator<string> {
  yield csvLine([...headings, ...all.map(({ entry }) => entry.name)]);
  for (const [at, key] of keys.entries())
    yield csvLine([...key, ...all.map(({ rows }) => written(rows[at].logDensity))]);
}
