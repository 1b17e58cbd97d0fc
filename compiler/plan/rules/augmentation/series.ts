import { canTurnInvalid } from "../../../analyse/validity.js";
import { isAlwaysInvertible } from "../../../check/supports.js";
import { inputsBehind } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type SeriesNode,
  inputsOf,
  modelledVariable,
  priorsOf,
  seriesOf,
} from "../../../graph/graph.js";
import { readsOf } from "../../planning.js";
import type { SeriesStep, Step } from "../../step.js";
import { missingCellsStep } from "../generic.js";

/** Then the density of a missing cell does not integrate to 1, and so it cannot be left out. */
function mayLackInverse(graph: Graph, series: SeriesNode): boolean {
  return !priorsOf(graph, modelledVariable(series)).every(isAlwaysInvertible);
}

/** Whether a missing cell is a single number that nothing depends on, and so can simply be drawn. */
export function isDrawnForward(graph: Graph, series: SeriesNode): boolean {
  const { variable } = series;
  if (mayLackInverse(graph, series)) return false;
  if (variable.eventRank > 0 || variable.labelsOf?.kind === "unbounded") return false;
  return !inputsBehind(graph, graph.factors.flatMap(inputsOf)).has(variable);
}

/** A missing cell still rules out the values that would make its row's arguments invalid. */
export function canSkipGaps(graph: Graph, series: SeriesNode): boolean {
  const lines = priorsOf(graph, modelledVariable(series));
  return isDrawnForward(graph, series) && !lines.some(canTurnInvalid);
}

/** The series of these factors whose missing cells can be left out, and drawn afterwards. */
export function gapsIn(graph: Graph, factors: readonly Factor[]): SeriesNode[] {
  const series = new Set(factors.flatMap((factor) => seriesOf(graph, factor) ?? []));
  return [...series].filter((one) => canSkipGaps(graph, one));
}

/** The steps for what is latent in a modelled series: its missing cells, and its unrounded values. */
export function seriesSteps(graph: Graph, series: SeriesNode): Step[] {
  const modelled = modelledVariable(series);
  const factors = priorsOf(graph, modelled);
  if (factors.length === 0) return [];
  const { name } = series.variable;
  const base = {
    reads: readsOf(graph, factors).filter((variable) => variable !== modelled),
    writes: [modelled],
    integratesOut: [],
    audited: false,
    series,
    factors,
  };
  const reason =
    series.variable.eventRank > 0
      ? "if there are any, they belong with the other cells of their row"
      : mayLackInverse(graph, series)
        ? "if there are any, a draw of their transform may have no inverse"
        : "if there are any, later rows depend on them";
  const missing: Step = isDrawnForward(graph, series)
    ? {
        ...base,
        kind: "missing",
        subjects: [`missing cells of ${name}`],
        kernel: "if there are any, a draw from their own distribution",
      }
    : missingCellsStep(graph, series, reason);
  const unrounded: SeriesStep = {
    ...base,
    kind: "unrounded",
    ...(series.exact?.cuts
      ? {
          subjects: [`latent normals behind ${name}`],
          kernel: "a truncated draw on the side of zero that each row shows",
        }
      : {
          subjects: [`${name} before rounding`],
          kernel: "a truncated draw within each row's rounding interval",
        }),
  };
  return series.exact ? [missing, unrounded] : [missing];
}
