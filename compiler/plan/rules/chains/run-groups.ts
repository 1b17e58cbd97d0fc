import type { Contribution } from "../../../analyse/blanket.js";
import type { Factor } from "../../../graph/graph.js";
import { add, at, multiply, read, sizeOf } from "../../../term/algebra.js";
import type { Term } from "../../../term/term.js";
import { mentions, replacer } from "../../../term/traverse.js";
import { parameterSteps } from "../../parameter-steps.js";
import type { Planning } from "../../planning.js";
import {
  type CollapsedGroup,
  type PlacedEntry,
  clusterGroups,
  hasProperPrior,
  termsOfEntry,
} from "../mixtures/collapsed.js";
import { logCarrierOf } from "../methods/learning-carrier.js";
import { amongRejected } from "../parameters/rejected.js";
import type { Visits } from "./runs.js";

/** A row's entry for each state that the row might be in. Site `row * states + state` owns it. */
function inEachState(entry: PlacedEntry, { path, state }: Visits): PlacedEntry {
  const { site, binders, guard, key, args, slopes } = entry;
  if (!site) return entry;
  const change: (term: Term) => Term = replacer([read(path, [site])], [at(state)]);
  return {
    ...entry,
    site: add(multiply(site, sizeOf(state.dimension)), at(state)),
    binders: [...binders, state],
    guard: change(guard),
    key: key.map(change),
    args: args.map(change),
    slopes: slopes?.map((slope) => ({
      ...slope,
      guard: change(slope.guard),
      args: slope.args.map(change),
    })),
  };
}

/**
 * The parameters of a run as conjugate groups, if they all are. The carriers are what the groups'
 * scores leave out of each case's density, which matters here since it differs between states.
 */
export function collapsedRuns(
  planning: Planning,
  visits: Visits,
  cases: readonly Factor[],
): { groups: CollapsedGroup[]; carriers: Contribution[] } | undefined {
  const { graph, sets } = planning;
  const { path, runs, parameters } = visits;
  const set = sets.find(({ labels }) => labels.includes(runs));
  const isPlain = parameters.every((one) => hasProperPrior(graph, one) && !one.labelsOf);
  if (!set || !isPlain) return undefined;
  const { others, weights } = parameterSteps(planning, parameters);
  const groups = clusterGroups(graph, set, runs, [...others, ...weights], [])?.map((group) => ({
    ...group,
    entries: group.entries.map((entry) => inEachState(entry, visits)),
  }));
  if (!groups) return undefined;
  const redraws = groups.flatMap((group) => group.redraws);
  if (redraws.some((step) => amongRejected(graph, sets, step).length > 1)) return undefined;

  const carriers: Contribution[] = [];
  for (const factor of cases) {
    const term = logCarrierOf(factor, groups);
    if (!term) return undefined;
    carriers.push({ binders: factor.binders.slice(1), guard: factor.guard, term });
  }
  const terms = [
    ...groups.flatMap(({ entries }) => entries.flatMap(termsOfEntry)),
    ...carriers.flatMap(({ guard, term }) => [guard, term]),
  ];
  const isLeftOver = terms.some((term) => mentions(term, [path, runs, ...parameters]));
  return isLeftOver ? undefined : { groups, carriers };
}
