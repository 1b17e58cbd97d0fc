import { blanketOf } from "../../../graph/dependence.js";
import { type SeriesNode, modelledVariable, priorsOf, variablesOf } from "../../../graph/graph.js";
import { setOf } from "../../../term/term.js";
import { type Planning, Refusal } from "../../planning.js";
import type { Step } from "../../step.js";
import { labelStep, skippingMissing } from "../chains/labels.js";
import { genericStep } from "../generic.js";
import { canSkipGaps, seriesSteps } from "./series.js";

const REASON =
  "the latent normals alone would hold a cluster's coefficients near their present size";

function stepsWithoutLatents(planning: Planning, series: SeriesNode): Step[] {
  const { graph } = planning;
  const { stated } = graph;
  if (!stated || !series.exact || !canSkipGaps(graph, series)) return [];
  const lines = priorsOf(stated, series.variable);
  const inputs = graph.latents.filter((one) => lines.some((line) => variablesOf(line).has(one)));
  // The latent values of any other series would be left behind by a step that ignores them.
  const others = graph.series.filter((other) => other !== series && other.exact);
  const isAlone = ({ reads }: Step): boolean =>
    others.every(
      (other) => ![other.variable, modelledVariable(other)].some((one) => reads.includes(one)),
    );

  const steps = inputs.flatMap((label): Step[] => {
    const allocation = label.labelsOf && labelStep({ ...planning, graph: stated }, label);
    if (allocation instanceof Refusal || allocation?.kind !== "allocation") return [];
    if (allocation.integratesOut.some((variable) => variable !== series.variable)) return [];
    const slices = inputs
      .filter(({ domain, axes }) => domain === "real" && axes.map(setOf).includes(label.labelsOf!))
      .map((own) => {
        const blanket = blanketOf(stated, [own]).map((factor) =>
          lines.includes(factor) ? skippingMissing(stated, factor) : factor,
        );
        return genericStep(stated, [own], REASON, blanket);
      });
    return slices.length > 0 ? [...slices, allocation] : [];
  });
  if (steps.length === 0 || !steps.every(isAlone)) return [];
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
