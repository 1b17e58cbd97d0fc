import { ENTRIES } from "../../folder/manifest.js";
import { spread } from "../../run/record/thinned-store.js";
import { plural } from "../../base/text.js";
import type { RunContext } from "../context.js";
import type { TimeAxis } from "../time.js";
import { visitDraws, wholeDraws } from "./draws.js";
import {
  inRegimeOrder,
  labelVariables,
  likeliest,
  memberships,
  nameOfRegime,
  numberOfRegime,
  type Labelled,
} from "./labels.js";

/** Sites a side. */
const MOST_SITES = 250;
const MOST_DRAWS = 1024;
/** Each figure takes up to 100 kB. */
const MOST_FIGURES = 4;

export interface Sharing {
  title: string;
  caption: string;
  noun: string;
  /** Site `i` covers `edges[i]` to `edges[i + 1]`. */
  edges: number[];
  /** Absent where the sites are sorted by cluster. */
  axis?: TimeAxis;
  /** The name of each site that is not a row. */
  names?: string[];
  /** Each site's likeliest regime. */
  regimes: string[];
  /** `percents[i][j]`, for `j < i`, is the share of draws in which the two have one label. */
  percents: number[][];
}

interface Site {
  /** A row of the fit, or a position of a variable that is not indexed by rows. */
  index: number;
  regime: number;
  probability: number;
  name?: string;
}

export async function buildSharing(context: RunContext): Promise<Sharing[] | undefined> {
  if (context.summary.map) return undefined;
  const figures: Sharing[] = [];
  for (const labels of labelVariables(context)) {
    const { quantity, summary } = labels;
    if (quantity.axes.length !== 1 || summary.regimes.length < 2) continue;
    if (figures.length < MOST_FIGURES) figures.push(...(await sharingOf(context, labels)));
  }
  return figures.length > 0 ? figures : undefined;
}

async function sharingOf(context: RunContext, labels: Labelled): Promise<Sharing[]> {
  const { name, noun, shape, summary } = labels;
  const isDated = shape === "path" && summary.kind !== "mixture";
  const all = shape === "path" ? rowSites(context, name) : namedSites(context, name);
  if (all.length < 2) return [];
  if (!isDated)
    all.sort((a, b) => inRegimeOrder(a.regime, b.regime) || b.probability - a.probability);
  const sites = spread(all, MOST_SITES);

  const draws = await wholeDraws(context);
  const places = sites.map(({ index }) => (shape === "path" ? draws.placeOf[index] : index));
  const counts = sites.map((_, site) => new Int32Array(site));
  const count = visitDraws(draws, MOST_DRAWS, (sampler) => {
    const read = sampler.read(name);
    const drawn = Int32Array.from(places, (place) => read[place]);
    counts.forEach((row, i) => {
      for (let j = 0; j < i; j++) if (drawn[i] === drawn[j]) row[j]++;
    });
  });

  const { axis, edges } = context.times;
  const unit = shape !== "path" ? "item" : isDated && axis.kind !== "row" ? axis.kind : "row";
  const thinned =
    sites.length < all.length ? `, at ${sites.length} of the ${plural(all.length, unit)}` : "";
  const order = isDated ? "" : `, which are sorted by their likeliest ${noun}`;
  return [
    {
      title: `Which ${unit}s share a ${noun}${name === noun ? "" : ` of ${name}`}`,
      caption: `The share of ${plural(count, "whole draw")} that give one ${noun} to two ${unit}s${order}${thinned}.${draws.remark}`,
      noun,
      edges: isDated
        ? [...sites.map(({ index }) => edges[index]), edges[all.at(-1)!.index + 1]]
        : [...sites.keys(), sites.length],
      ...(isDated && { axis }),
      ...(shape !== "path" && { names: sites.map((site) => site.name!) }),
      regimes: sites.map(({ regime }) => nameOfRegime(regime)),
      percents: counts.map((row) => Array.from(row, (times) => Math.round((100 * times) / count))),
    },
  ];
}

function rowSites(context: RunContext, name: string): Site[] {
  const shares = memberships(context, name);
  return context.modelledRows.map((index) => ({ index, ...likeliest(shares, index) }));
}

function namedSites(context: RunContext, name: string): Site[] {
  const table = context.csv(ENTRIES.labels, `${name}.csv`);
  if (!table) return [];
  const [names, regimes, probabilities] = table.names.map(table.texts);
  return names.map((name, index) => ({
    index,
    name,
    regime: numberOfRegime(regimes[index]),
    probability: Number(probabilities[index]),
  }));
}
