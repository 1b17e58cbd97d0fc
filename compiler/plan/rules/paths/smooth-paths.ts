import { casesOf } from "../../../analyse/cases.js";
import { intervalLinesOf } from "../../../analyse/interval-lines.js";
import { isAllDrawn, modelledVariable } from "../../../graph/graph.js";
import type { Variable } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { ParticleStep, SliceStep, Step, StepBase } from "../../step.js";
import {
  type GaussianPathsStep,
  type IndicatorsStep,
  gaussianBlockOf,
  gaussianPathsSteps,
  widened,
} from "./gaussian-paths.js";
import { genericStep } from "../generic.js";
import { predictorShiftSteps } from "./level-shift.js";
import { particleStep } from "./particle.js";
import { type TransportStep, type PathMarginalStep, transportSteps } from "./path-parameters.js";
import {
  type ExpandedBlanket,
  type PathBlanket,
  isRealPath,
  pathBlanketOf,
  pathTermsOf,
} from "./path-terms.js";
import { seriesSteps } from "../augmentation/series.js";

export interface LaplaceStep extends StepBase {
  kind: "laplace";
  block: ExpandedBlanket;
  /** Run now and then, since the proposal knows of one mode only. */
  backup: ParticleStep | SliceStep;
}

export type SmoothPathStep =
  GaussianPathsStep | IndicatorsStep | PathMarginalStep | LaplaceStep | TransportStep;

function laplaceSteps(
  planning: Planning,
  blanket: PathBlanket,
  variables: readonly Variable[],
  reason?: string,
): Step[] {
  const { graph, off } = planning;
  const { paths, row, whole, gaps } = blanket;
  const [path] = paths;
  if (off.has("laplace") || !isAllDrawn(graph, path)) return [];
  // No expansion sees the ends of an interval, and the rules for intervals do.
  if (intervalLinesOf(graph).has(path)) return [];
  const cases = blanket.factors.map((factor) =>
    casesOf({ ...factor, binders: [row, ...factor.binders] }, paths),
  );
  if (!cases.every((own) => own !== undefined)) return [];
  const terms = pathTermsOf(cases.flat(), paths, (term) => mentions(term, paths))?.map((term) => ({
    ...term,
    binders: term.binders.slice(1),
  }));
  if (!terms) return [];
  const block = { ...blanket, terms };
  const backup = particleStep(planning, path) ?? (genericStep(graph, paths, reason) as SliceStep);
  return [
    {
      kind: "laplace",
      subjects: [path.name],
      kernel: `Metropolis steps in blocks of rows, from a Laplace approximation, and now and then ${backup.kernel}`,
      reason,
      reads: readsOf(graph, whole),
      writes: paths,
      integratesOut: gaps.map(modelledVariable),
      audited: true,
      block,
      backup,
    },
    ...transportSteps(planning, block, variables),
    ...predictorShiftSteps(planning, path).filter(({ writes }) =>
      writes.every((variable) => variables.includes(variable)),
    ),
  ];
}

/**
 * Steps for those of the `open` variables that are real paths whose rows depend on each other. A
 * block's steps stand under its first path. They move no real variable outside `variables`.
 */
export function smoothPathSteps(
  planning: Planning,
  open: readonly Variable[],
  variables: readonly Variable[],
): Map<Variable, Step[]> {
  const { graph, off } = planning;
  const found = new Map<Variable, Step[]>();
  const add = (steps: Step[], { paths, gaps }: PathBlanket): void => {
    if (steps.length === 0) return;
    for (const path of paths) found.set(path, []);
    found.set(paths[0], [...steps, ...gaps.map((series) => seriesSteps(graph, series)[0])]);
  };
  for (const path of open.filter((variable) => isRealPath(graph, variable))) {
    const blanket = pathBlanketOf(graph, [path]);
    if (found.has(path) || blanket instanceof Refusal || blanket.reach === 0) continue;
    const alone = off.has("banded") ? undefined : gaussianBlockOf(graph, [path]);
    if (!alone || alone instanceof Refusal) {
      add(laplaceSteps(planning, blanket, variables, alone?.reason), blanket);
      continue;
    }
    const others = off.has("blocks") ? [] : variables.filter((other) => !found.has(other));
    const block = widened(graph, alone, others);
    add(gaussianPathsSteps(planning, block, variables), block);
  }
  return found;
}
