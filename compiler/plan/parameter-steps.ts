import { type Variable, plateOf } from "../term/term.js";
import { type Planning, Refusal } from "./planning.js";
import { scalarStep, wishartStep } from "./rules/parameters/conjugate.js";
import { correctedWeightsSteps } from "./rules/parameters/corrected.js";
import { blocksOf, genericStep } from "./rules/generic.js";
import { collapseInto } from "./rules/parameters/joint-scale.js";
import { logVarianceSteps } from "./rules/paths/log-variance.js";
import { metropolisSteps } from "./rules/parameters/metropolis.js";
import { hasNormalPrior, mergeBlocks, normalStep } from "./rules/parameters/normal.js";
import { withinOrder } from "./rules/parameters/ordered.js";
import { particleStep } from "./rules/paths/particle.js";
import { amongRejected, parametersNeedingRejected } from "./rules/parameters/rejected.js";
import { screenedStep } from "./rules/parameters/screened.js";
import { smoothPathSteps } from "./rules/paths/smooth-paths.js";
import { throughRecursionSteps } from "./rules/recursions/through-recursions.js";
import { withRetries } from "./rules/parameters/retries.js";
import { weightsSteps } from "./rules/weights/weights.js";
import type { NormalStep, ScalarStep, Step, WishartStep } from "./step.js";

type ConjugateStep = NormalStep | ScalarStep | WishartStep;

export interface ParameterSteps {
  /** For all but the weights and the parameters of their masses. */
  others: Step[];
  weights: Step[];
  /** The conjugate steps once more, with nothing integrated out. */
  plain: Step[];
}

function conjugateStep(
  planning: Planning,
  variable: Variable,
): ConjugateStep | Refusal | undefined {
  if (variable.domain === "matrix") return wishartStep(planning, variable);
  if (variable.domain !== "real") return undefined;
  if (!hasNormalPrior(planning.graph, variable)) return scalarStep(planning, variable);
  return planning.off.has("normal") ? undefined : normalStep(planning, [variable]);
}

function conjugateSteps(
  planning: Planning,
  open: readonly Variable[],
  reasons: Map<Variable, string>,
): { steps: ConjugateStep[]; plain: ConjugateStep[] } {
  const singles = open.flatMap((variable) => {
    const step = conjugateStep(planning, variable);
    if (step instanceof Refusal) reasons.set(variable, step.reason);
    return step && !(step instanceof Refusal) ? [step] : [];
  });
  const normals = singles.filter((step) => step.kind === "normal");
  const scales = singles.filter((step) => step.kind !== "normal");
  const blocks = planning.off.has("blocks") ? normals : mergeBlocks(planning, normals);
  const plain = [...blocks, ...scales];
  const steps = blocks.flatMap((block): ConjugateStep[] => {
    const needsRejected = amongRejected(planning.graph, planning.sets, block).length > 1;
    for (const scale of planning.off.has("joint-scale") || needsRejected ? [] : scales) {
      const joint = collapseInto(planning.graph, scale, block);
      if (!joint) continue;
      scales.splice(scales.indexOf(scale), 1);
      return [joint, { ...block, pair: joint.pair }];
    }
    return [block];
  });
  return { steps: [...steps, ...scales], plain };
}

/** A requirement may reject nearly every conjugate draw, so a step that respects it follows. */
function withEscape(planning: Planning, step: ConjugateStep): Step[] {
  if (!step.isConstrained) return [step];
  const ordered = withinOrder(planning, step);
  if (ordered) return [ordered];
  const reason = "it keeps the chain moving where the requirement rejects most Gibbs draws";
  const escapes = step.writes.map((variable) => {
    const own = conjugateStep(planning, variable);
    const bounded = own && !(own instanceof Refusal) && withinOrder(planning, own);
    return bounded || genericStep(planning.graph, [variable], reason);
  });
  const retried = withRetries(planning, step);
  // A draw between bounds is cheap and never fails, so it stays.
  if (retried)
    return [retried, ...escapes.filter((one) => one.kind === "normal" && one.isConstrained)];
  return [{ ...step, kernel: `${step.kernel}, kept if the requirements hold` }, ...escapes];
}

function fallbackSteps(
  planning: Planning,
  block: Variable[],
  reasons: ReadonlyMap<Variable, string>,
  smooth: Step[] | undefined,
): Step[] {
  const { graph, off } = planning;
  const ofVariance = logVarianceSteps(planning, block[0]);
  if (ofVariance) return ofVariance;
  if (smooth) return smooth;
  const screened = screenedStep(planning, block[0]);
  if (screened) return [screened];
  const particle = plateOf(block[0]).length > 0 ? particleStep(planning, block[0]) : undefined;
  if (particle)
    return [particle, genericStep(graph, block, "it moves the path where the particles collapse")];
  const otherwise =
    off.size > 0 ? "no conjugate rule that is on applies" : "its prior is in no conjugate pair";
  const why = block.map((variable) => reasons.get(variable) ?? otherwise);
  const each = block.map(({ name }, index) => `${name}: ${why[index]}`).join("; ");
  return [genericStep(graph, block, new Set(why).size === 1 ? why[0] : each)];
}

/** Offers each variable that is not a label to the rules, fastest first. */
export function parameterSteps(planning: Planning, variables: readonly Variable[]): ParameterSteps {
  const { graph, sets, off } = planning;
  const reasons = new Map<Variable, string>();
  const leftBy = (steps: readonly Step[]): Variable[] =>
    variables.filter((variable) => !steps.some(({ writes }) => writes.includes(variable)));

  const needRejected = parametersNeedingRejected(graph, sets);
  const weights = weightsSteps(
    planning,
    variables.filter((variable) => !needRejected.includes(variable)),
    reasons,
  );
  const { steps, plain } = conjugateSteps(planning, leftBy(weights), reasons);
  const corrected = leftBy(weights).flatMap((one) => correctedWeightsSteps(planning, one));
  const affine = throughRecursionSteps(planning, leftBy([...weights, ...steps]));
  const exact = [...weights, ...steps, ...corrected, ...affine.whole];
  const walks = metropolisSteps(planning, leftBy(exact));
  const open = leftBy([...exact, ...walks]);
  const blocks = off.has("blocks") ? open.map((variable) => [variable]) : blocksOf(graph, open);
  const smooth = smoothPathSteps(planning, open, variables);
  const others = [
    ...steps.flatMap((step) => withEscape(planning, step)),
    ...corrected,
    ...affine.whole,
    ...affine.extra,
    ...walks,
    ...blocks.flatMap((block) => fallbackSteps(planning, block, reasons, smooth.get(block[0]))),
  ];
  return { others, weights, plain };
}
