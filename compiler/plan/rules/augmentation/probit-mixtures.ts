import { blanketOf } from "../../../graph/dependence.js";
import { type SeriesNode, modelledVariable, priorsOf, variablesOf } from "../../../graph/graph.js";
import { setOf } from "../../../term/term.js";
import { type Planning, Refusal } from "../../planning.js";
import type { Step } from "../../step.js";
import { labelStep, skippingMissing } from "../chains/labels.js";
import { genericStep } from "../generic.js";
import { parametersNeedingRejected } from "../parameters/rejected.js";
import { canSkipGaps, seriesSteps } from "./series.js";

const REASON =
  "the latent normals alone would hold a mixture's coefficients near their present size";

function stepsWithoutLatents(planning: Planning, series: SeriesNode): Step[] {
  const { graph } = planning;
  const { stated } = graph;
  if (!stated || !series.exact || !canSkipGaps(graph, series)) return [];
  const lines = priorsOf(stated, series.variable);
  const restricting = parametersNeedingRejected(graph, planning.sets);
  const inputs = graph.latents.filter(
    (one) => lines.some((line) => variablesOf(line).has(one)) && !restricting.includes(one),
  );
  // The latent values of any other series would be left behind by a step that ignores them.
  const others = graph.series.filter((other) => other !== series && other.exact);
  const isAlone = ({ reads }: Step): boolean =>
    others.every(
      (other) => ![other.variable, modelledVariable(other)].some((one) => reads.includes(one)),
    );

  const coefficients = inputs.filter(
    (one) => one.domain === "real" && !one.axes.includes(graph.rows),
  );
  const allocations = inputs.flatMap((label): Step[] => {
    const picks = coefficients.some(({ axes }) =>
      axes.some((axis) => setOf(axis) === label.labelsOf),
    );
    const step = picks ? labelStep({ ...planning, graph: stated }, label) : undefined;
    if (step instanceof Refusal || step?.kind !== "allocation") return [];
    return step.integratesOut.every((variable) => variable === series.variable) ? [step] : [];
  });
  if (allocations.length === 0) return [];
  const slices = coefficients.map((one) => {
    const blanket = blanketOf(stated, [one]).map((factor) =>
      lines.includes(factor) ? skippingMissing(stated, factor) : factor,
    );
    return genericStep(stated, [one], REASON, blanket);
  });
  const steps = [...slices, ...allocations];
  if (!steps.every(isAlone)) return [];
  const integratesOut = [modelledVariable(series)];
  return [
    ...steps.map((step) => ({ ...step, integratesOut, audited: false })),
    ...seriesSteps(graph, series),
  ];
}

/**
 * A mixture of probits sorts its rows until each cluster's covariates nearly separate them, which is
 * where latent normals mix worst. So its coefficients and labels also move under the line as written.
 */
export function withProbitMixtureSteps(planning: Planning, steps: readonly Step[]): Step[] {
  return [...steps, ...planning.graph.series.flatMap((one) => stepsWithoutLatents(planning, one))];
}
