import type { ScaleMixture } from "../../../analyse/scale-mixtures.js";
import { DISTRIBUTIONS } from "../../../distributions/catalogue.js";
import type { Family } from "../../../distributions/family.js";
import { byDecision, fractionsOfLine } from "../../../distributions/stick-decisions.js";
import { nameOf } from "../../../distributions/structured.js";
import { type Factor, readAt } from "../../../graph/graph.js";
import { ONE, all, at, call, number, scalar } from "../../../term/algebra.js";
import { EVERYTHING, type Variable } from "../../../term/term.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { Step } from "../../step.js";
import { hasNormalPrior, mergeBlocks, normalStep } from "../parameters/normal.js";
import { amongRejected } from "../parameters/rejected.js";
import type { ScalesStep } from "../augmentation/scale-mixtures.js";

// Like the scales of a Student t, the latent normals live for the opening steps of a sweep alone.
// Given them, a coefficient of decisions that are all but certain can hardly move, so the usual
// steps stay too, and see the lines as written.

/** Later elements of an unbounded set meet few rows, and the normal draw alone moves them well. */
const ELEMENTS_SLICED = 12;

/** A line of probit decisions as the signs of Normal(argument, 1). */
function latentNormalsOf(line: Factor, position: number): ScaleMixture {
  const written = byDecision(line);
  const mean = written.args.argument;
  const normals: Variable = {
    name: `${nameOf(line)} normals ${position + 1}`,
    role: "auxiliary",
    axes: written.binders.map(({ dimension }) => dimension),
    eventRank: 0,
    domain: "real",
    range: EVERYTHING,
    span: line.span,
  };
  const normal = {
    ...written,
    value: scalar(readAt(normals, written.binders)),
    family: DISTRIBUTIONS.get("Normal") as Family,
    args: { mean, var: scalar(ONE) },
  };
  const args = [mean.body, written.value.body];
  return { written, normal, scales: normals, law: "DecisionNormal", args };
}

/** Steps to open a sweep with: normal draws of the coefficients in probit sticks (Albert and Chib 1993). */
function stickNormalSteps(planning: Planning): Step[] {
  const { graph, sets, off } = planning;
  if (off.has("probit") || off.has("normal")) return [];
  const lines = graph.factors.filter((factor) => fractionsOfLine(factor)?.link === "probit");
  const latent = lines.map(latentNormalsOf);
  const factors = graph.factors.map((factor) => latent[lines.indexOf(factor)]?.normal ?? factor);
  const augmented = { ...planning, graph: { ...graph, factors } };
  const singles = graph.latents
    .filter(
      (variable) =>
        latent.some(({ args: [mean] }) => mean.variables.has(variable)) &&
        hasNormalPrior(graph, variable),
    )
    .map((variable) => normalStep(augmented, [variable]))
    .flatMap((step) => (step instanceof Refusal || step.isConstrained ? [] : [step]))
    .filter((step) => amongRejected(graph, sets, step).length === 1);
  const steps = off.has("blocks") ? singles : mergeBlocks(augmented, singles);
  const mixtures = latent.filter(({ scales }) => steps.some(({ reads }) => reads.includes(scales)));
  if (mixtures.length === 0) return [];

  const served = mixtures.map(({ written }) => written);
  const given: ScalesStep = {
    kind: "scales",
    subjects: [...new Set(served.map(nameOf))].map((name) => `latent normals of ${name}`),
    kernel: "Gibbs draw from a truncated normal, for each stick that a label passes or stops at",
    pair: "a probit",
    reads: readsOf(graph, served),
    writes: mixtures.map(({ scales }) => scales),
    integratesOut: [],
    audited: false,
    mixtures,
    serves: steps.length,
  };
  return [
    given,
    ...steps.map((step) => ({
      ...step,
      given,
      kernel: `${step.kernel}, given the latent normals`,
    })),
  ];
}

/** A sweep that opens with those steps, if it can have any. */
export function withStickNormals(planning: Planning, steps: readonly Step[]): Step[] {
  const opening = stickNormalSteps(planning);
  const drawn = opening.flatMap(({ writes }) => writes);
  const asFollower = (step: Step): Step => {
    if (step.kind !== "slice" || !step.writes.every((one) => drawn.includes(one))) return step;
    const { binders, guard } = step.element;
    const isEarly = binders
      .filter(({ dimension }) => dimension.kind === "unbounded")
      .map((binder) => call("<", at(binder), number(ELEMENTS_SLICED)));
    const reason = "it moves on where the latent normals of near-certain decisions hold it back";
    return { ...step, reason, element: { binders, guard: all(...isEarly, guard) } };
  };
  return [...opening, ...steps.map(asFollower)];
}
