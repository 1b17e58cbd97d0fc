import { DISTRIBUTIONS } from "../../../distributions/catalogue.js";
import type { Family } from "../../../distributions/family.js";
import {
  type Factor,
  type Graph,
  type GraphNode,
  type SeriesNode,
  priorsOf,
} from "../../../graph/graph.js";
import { ONE, ZERO, read, scalar } from "../../../term/algebra.js";
import { argumentOf } from "../../../term/sticks.js";
import { EVERYTHING, type Variable } from "../../../term/term.js";
import { type Planning, Refusal } from "../../planning.js";
import { hasNormalPrior, normalStep } from "../parameters/normal.js";

/** The line for the latent value behind a line `Bernoulli(Phi(mean))`. */
function latentLine(factor: Factor, variable: Variable): Factor | undefined {
  const isPlain = factor.family.name === "Bernoulli" && !factor.truncation && !factor.transform;
  const mean = isPlain ? argumentOf(factor.args.p.body, "normalCdf") : undefined;
  return (
    mean && {
      ...factor,
      variable,
      value: { ...factor.value, body: read(variable, factor.value.body.args) },
      family: DISTRIBUTIONS.get("Normal") as Family,
      args: { mean: scalar(mean), var: scalar(ONE) },
    }
  );
}

function augmented(graph: Graph, series: SeriesNode): Graph | undefined {
  const variable: Variable = {
    ...series.variable,
    name: `${series.variable.name} unrounded`,
    role: "auxiliary",
    domain: "real",
    range: EVERYTHING,
  };
  const lines = new Map<GraphNode, Factor | undefined>(
    priorsOf(graph, series.variable).map((factor) => [factor, latentLine(factor, variable)]),
  );
  if (lines.size === 0 || [...lines.values()].includes(undefined)) return undefined;
  const exact = { variable, step: 1, cuts: [ZERO] };
  return {
    ...graph,
    stated: graph.stated ?? graph,
    series: graph.series.map((one) => (one === series ? { ...series, exact } : one)),
    factors: graph.factors.map((factor) => lines.get(factor) ?? factor),
    order: graph.order.map((group) => ({
      ...group,
      nodes: group.nodes.map((node) => lines.get(node) ?? node),
    })),
  };
}

/**
 * Reads data drawn from `Bernoulli(Phi(x))` as the sign of a Normal(x, 1) (Albert and Chib 1993),
 * and so as a kind of rounding. Latent values slow a chain down, so they must buy a normal draw.
 */
export function withLatentNormals(planning: Planning): Graph {
  if (planning.off.has("probit") || planning.off.has("normal")) return planning.graph;
  return planning.graph.series.reduce((graph, series) => {
    const changed = augmented(graph, series);
    if (!changed) return graph;
    const inputs = priorsOf(graph, series.variable).flatMap(({ args }) => [
      ...args.p.body.variables,
    ]);
    const isNowConjugate = (input: Variable): boolean =>
      input.role === "latent" &&
      hasNormalPrior(changed, input) &&
      !(normalStep({ ...planning, graph: changed }, [input]) instanceof Refusal);
    return inputs.some(isNowConjugate) ? changed : graph;
  }, planning.graph);
}
