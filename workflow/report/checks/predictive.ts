import type { ModelDescription, QuantityDescription } from "../../../runtime/description.js";
import { Rows } from "../../../runtime/rows.js";
import { elementsOf, type Element } from "../../forecast/subjects.js";
import { cellsIn } from "../../base/limits.js";
import { hasKind } from "../../run/layout.js";
import { listed, plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import type { RunContext } from "../context.js";
import { columnLabels } from "../regimes/columns.js";
import { timesOf } from "../time.js";
import { replicate } from "./replicates.js";
import { SeriesCheck } from "./series-check.js";
import type { PredictiveCheck } from "./types.js";

const MOST_SERIES = 3;
const REPLICATES = { most: 400, fewest: 40, cells: 4e6 };
const FEWEST_SURVIVORS = 20;

interface Attempt {
  held: QuantityDescription[];
  checks: SeriesCheck[];
  survivors: number;
  /** How many different posterior states were used. */
  states: number;
}

const namesOf = (quantities: QuantityDescription[]): string[] => quantities.map(({ name }) => name);

/** One element of each series before a second of any. */
function mainElements(elements: Element[]): Element[] {
  const turnOf = (element: Element): number =>
    elements.findIndex(({ series }) => series === element.series);
  return elements
    .map((element, at) => ({ element, turn: at - turnOf(element) }))
    .sort((a, b) => a.turn - b.turn)
    .map(({ element }) => element);
}

function conditioning(description: ModelDescription, held: string[], isPoint: boolean): string {
  const redrawn = description.quantities.filter(
    ({ name, role }) => role !== "defined" && !held.includes(name),
  );
  const covariates = description.series.filter(({ modelled }) => !modelled).map(({ name }) => name);
  const source = isPoint ? "the point estimate" : "one posterior draw";
  const asObserved = [
    ...(covariates.length > 0 ? [`the covariates (${covariates.join(", ")})`] : []),
    ...(description.lagRows > 0
      ? [
          `the first ${description.lagRows === 1 ? "row" : `${description.lagRows} rows`} of each sequence`,
        ]
      : []),
  ];
  const hasLags = description.series.some(({ modelled, leastLag }) => modelled && leastLag);
  return [
    `A replicate ${held.length > 0 ? `takes ${listed(held)} from ${source}, and ` : ""}draws ${listed(namesOf(redrawn))} anew.`,
    ...(asObserved.length > 0 ? [`It keeps ${listed(asObserved)} as observed.`] : []),
    ...(hasLags ? ["Later lags are the replicate's own values, not the data's."] : []),
  ].join(" ");
}

export async function buildPredictive(context: RunContext): Promise<PredictiveCheck | undefined> {
  const { summary, description } = context;
  const elements = mainElements(elementsOf(description, context.dataset.data));
  if (elements.length === 0) return undefined;
  if (description.factors) {
    throw new UserError(
      "The data cannot be replicated: a factor line weighs values, and gives no way to draw them.",
      "Write the term as a logdensity and draw from that with ~.",
    );
  }
  const { module } = (await context.reopen()).sampler;
  const stored = context.states();
  const { data } = stored.dataset;
  const times = timesOf({ ...stored.dataset, sequenceStarts: data.sequenceStarts });
  const rows = new Rows(data.rows, data.sequenceStarts, description.lagRows);
  const { most, fewest, cells } = REPLICATES;
  const count = Math.max(fewest, Math.min(most, Math.floor(cells / cellsIn(data))));
  const attempt = (held: QuantityDescription[]): Attempt => {
    const checks: SeriesCheck[] = [];
    for (const element of elements) {
      if (checks.length === MOST_SERIES) break;
      const check = new SeriesCheck(element, data.series[element.series].values, rows, times);
      if (check.cells > 1) checks.push(check);
    }
    let survivors = 0;
    const states = replicate(module, stored, new Set(namesOf(held)), count, (sampler) => {
      survivors++;
      for (const check of checks) check.add(sampler.read(check.element.series));
    });
    return { held, checks, survivors, states };
  };

  const isPath = ({ axes }: QuantityDescription): boolean =>
    axes.some((axis) => hasKind(description, axis, "rows"));
  // What the data lead to belongs to the data: a replicate has its own.
  const causes = description.quantities.filter((one) => one.role === "drawn" && !one.followsData);
  const first = attempt(causes);
  const isCopy = causes.some(isPath) && first.checks.some((check) => check.isCopy);
  const { held, checks, survivors, states } = isCopy
    ? attempt(causes.filter((one) => !isPath(one)))
    : first;
  if (checks.length === 0) return undefined;
  if (survivors < FEWEST_SURVIVORS) {
    throw new UserError(
      `${count - survivors} of ${count} replicates of the data left the model's support, as when a variance turns negative, so too few remain to check.`,
      "The model cannot generate a series of this length; `stickle compare` checks it a row at a time.",
    );
  }
  const paths = namesOf(held.filter(isPath));
  const notes = [
    paths.length > 0 &&
      `As ${listed(paths)} ${paths.length > 1 ? "were" : "was"} fitted to these rows, this checks the data's distribution given ${paths.length > 1 ? "them" : "it"}, and not how ${paths.length > 1 ? "they arise" : "it arises"}.`,
    isCopy && "The latent paths are drawn anew, since the fitted ones give back the data exactly.",
    survivors < count &&
      `${count - survivors} of ${count} replicates left the model's support and are left out, which is itself a sign of misfit. The figures are of the rest.`,
    !summary.map &&
      states < count &&
      `The replicates share ${plural(states, "stored posterior draw")}.`,
    summary.map && "A point estimate has no uncertainty, so the replicates vary too little.",
    summary.updated && `The check is of the updated run, to ${summary.updated.last_row}.`,
    checks.some((check) => check.cells < data.rows - rows.lag * rows.sequences) &&
      "Cells that are missing in the data are left out of the replicates too.",
    elements.length > checks.length && `${checks.length} of ${elements.length} series are shown.`,
  ];
  const labels = columnLabels(context.dataset, description.series);
  return {
    replicates: survivors,
    conditioning: conditioning(description, namesOf(held), summary.map !== undefined),
    axis: times.axis,
    series: checks
      .map((check) => check.result())
      .map((one) => ({ ...one, name: labels.get(one.name) ?? one.name })),
    notes: notes.filter((note) => typeof note === "string"),
  };
}
