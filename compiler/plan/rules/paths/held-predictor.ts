import { logParts } from "../../../distributions/logarithm.js";
import { addendsOf } from "../../../distributions/likelihood-term.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, inputsOf, mapFactor } from "../../../graph/graph.js";
import { ZERO, at, call, choose, divide, number, subtract, total } from "../../../term/algebra.js";
import { type Binder, type Term, type Variable, isNumber, newBinder } from "../../../term/term.js";
import {
  isClosedBy,
  mayStop,
  mentions,
  readsIn,
  rewriter,
  substitute,
  subterms,
} from "../../../term/traverse.js";
import { type Planning, Refusal } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import { seriesSteps } from "../augmentation/series.js";
import { labelStep } from "../chains/labels.js";
import { parametersNeedingRejected } from "../parameters/rejected.js";
import { childOf, gainOf } from "./level-shift.js";
import { atRow } from "./path-factors.js";

/** A larger offset, such as the log of a rate of 0, would cost the path its digits. */
const LARGEST_OFFSET = 1000;
const FILTERS: readonly Step["kind"][] = ["chain", "varying chain", "breaks"];

/** Adds `offset` to the path, draws the labels given that sum, and takes their new offset off. */
export interface HeldPredictorStep extends StepBase {
  kind: "held predictor";
  path: Variable;
  row: Binder;
  offset: Term;
  filter: Step;
}

/** The offset is worked out at every row, and so also where a condition shields one of its subscripts. */
function mayLeaveBounds(offset: Term, factor: Factor, path: Variable): boolean {
  const isBranch = (term: Term): boolean => term.kind === "if" && mentions(term, [path]);
  const isConditional = !isNumber(factor.guard, 1) || subterms(inputsOf(factor)).some(isBranch);
  return isConditional && mayStop(offset);
}

/** What a row's label adds to the path in the first predictor that has both, on the path's scale. */
function offsetOf(graph: Graph, path: Variable, labels: Variable, row: Binder): Term | undefined {
  for (const whole of blanketOf(graph, [path])) {
    const factor = whole.variable === path ? undefined : atRow(whole, row);
    const spread = factor && childOf(factor, path)?.spread;
    const gain = spread && gainOf(spread.exponent, path);
    if (!spread || !gain) continue;
    const parts = [...addendsOf(spread.exponent), ...logParts(spread.coefficient, 1)];
    const sum = total(parts.filter((part) => mentions(part, [labels])));
    const reads = [...readsIn([sum], labels), ...readsIn([spread.exponent], path)];
    const isOfRow = reads.every(({ args }) => args[0].key === at(row).key);
    if (!mentions(sum, [labels]) || mentions(sum, [path]) || !isOfRow || !isClosedBy(sum, [row]))
      continue;
    if (mayLeaveBounds(sum, factor, path)) continue;
    const offset = divide(sum, number(gain));
    return choose(call("<", call("abs", offset), number(LARGEST_OFFSET)), offset, ZERO);
  }
  return undefined;
}

function heldPredictorSteps(planning: Planning, path: Variable, labels: Variable): Step[] {
  const { graph } = planning;
  const row = newBinder(graph.rows, graph.rows.name);
  const offset = labels.labelsOf?.kind !== "unbounded" && offsetOf(graph, path, labels, row);
  if (!offset) return [];
  const fromSum = rewriter((term) =>
    term.kind === "read" && term.variable === path
      ? subtract(term, substitute(offset, [row], term.args))
      : undefined,
  );
  const factors = graph.factors.map((factor) => mapFactor(factor, fromSum));
  const filter = labelStep({ ...planning, graph: { ...graph, factors } }, labels);
  if (!filter || filter instanceof Refusal || !FILTERS.includes(filter.kind)) return [];
  const step: HeldPredictorStep = {
    kind: "held predictor",
    subjects: [labels.name, path.name],
    kernel: `forward filtering and backward sampling of ${labels.name}, with ${path.name} moved to offset it`,
    reads: filter.reads,
    writes: [labels, path],
    integratesOut: filter.integratesOut,
    audited: false,
    path,
    row,
    offset,
    filter: { ...filter, subjects: [`${labels.name} with ${path.name}`] },
  };
  const gaps = graph.series
    .flatMap((series) => seriesSteps(graph, series))
    .filter(({ kind, writes }) => kind === "missing" && step.integratesOut.includes(writes[0]));
  return [step, ...gaps];
}

/**
 * Where a path and a regime's level add up in one predictor, the path absorbs a wrong label and then
 * holds it in place. So the labels are also drawn given the sum (interweaving: Yu and Meng 2011).
 */
export function withHeldPredictors(planning: Planning, steps: readonly Step[]): Step[] {
  if (planning.off.has("level-shift")) return [...steps];
  const restricting = parametersNeedingRejected(planning.graph, planning.sets);
  const writtenBy = (kinds: readonly Step["kind"][]): Variable[] =>
    steps
      .filter(({ kind }) => kinds.includes(kind))
      .map(({ writes }) => writes[0])
      .filter((variable) => !restricting.includes(variable));
  const paths = writtenBy(["laplace"]).filter(({ axes }) => axes.length === 1);
  return [
    ...steps,
    ...paths.flatMap((path) =>
      writtenBy(FILTERS).flatMap((labels) => heldPredictorSteps(planning, path, labels)),
    ),
  ];
}
