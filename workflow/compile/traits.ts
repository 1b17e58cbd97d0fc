import { isElliptical } from "../../compiler/distributions/student-vector.js";
import {
  modelledVariable,
  priorsOf,
  type Factor,
  type Graph,
  type SeriesNode,
} from "../../compiler/graph/graph.js";

/** What a score of the series is. The data's type does not tell: an `int` may have a Normal. */
type Measure = "probability" | "density" | "mix of probabilities and densities";

export interface SeriesTraits {
  /** Absent with `rounded 1`, whose score is a probability and a density alike. */
  measure?: Measure;
  /** Whether one element can be scored with the others integrated out. */
  isSeparable: boolean;
}

const DISCRETE_DOMAINS: readonly string[] = ["integer", "binary", "label"];

export function traitsOf(planned: Graph): Map<string, SeriesTraits> {
  const graph = planned.stated ?? planned;
  return new Map(graph.series.map((series) => [series.variable.name, traitsOfOne(graph, series)]));
}

function traitsOfOne(graph: Graph, series: SeriesNode): SeriesTraits {
  const factors = priorsOf(graph, modelledVariable(series));
  return {
    measure: series.exact?.step === 1 ? undefined : measureOf(factors),
    isSeparable: factors.every(
      (factor) => isElliptical(factor) || factor.value.binders.length === 0,
    ),
  };
}

function measureOf(factors: readonly Factor[]): Measure {
  const discrete = factors.filter(({ family }) => DISCRETE_DOMAINS.includes(family.domain));
  if (discrete.length === 0) return "density";
  return discrete.length === factors.length ? "probability" : "mix of probabilities and densities";
}
