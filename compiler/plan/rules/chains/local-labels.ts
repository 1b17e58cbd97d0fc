import { contributionOf } from "../../../analyse/blanket.js";
import { likelihoodTerm } from "../../../distributions/likelihood-term.js";
import { CATEGORICAL, probabilityOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  priorsOf,
  rowBinderOf,
  variablesOf,
} from "../../../graph/graph.js";
import {
  TRUE,
  ZERO,
  add,
  array,
  at,
  call,
  choose,
  invoke,
  log,
  multiply,
  number,
  reduce,
  sizeOf,
  subtract,
  total,
} from "../../../term/algebra.js";
import { type Binder, type Term, type Variable, isNumber, newBinder } from "../../../term/term.js";
import { mayStop, substitute } from "../../../term/traverse.js";
import { type Planning, Refusal } from "../../planning.js";
import type { AllocationStep, LabelStep, Step } from "../../step.js";
import { labelStep, skippingMissing } from "./labels.js";
import { lagsIn, pathFactorsOf, withPathAt } from "../paths/path-factors.js";

/** Below this a sum of products may have lost terms to underflow, and is redone in logs. */
const SMALLEST_SUM = 1e-280;

function logDensityAt(graph: Graph, factors: readonly Factor[]): Term {
  return total(
    factors
      .flatMap((factor) => contributionOf(skippingMissing(graph, factor), () => true))
      .map(({ binders, guard, term }) => reduce("sum", binders, choose(guard, term, ZERO))),
  );
}

/**
 * The same sum where the path moves only the label's probabilities. The children's densities are
 * then tabulated once for all the path's states, which leaves a state one log a row.
 */
function tabulatedSum(weight: Term, score: Term, row: Binder, label: Binder, inLogs: Term): Term {
  const [eachRow, eachLabel] = [row, label].map(({ dimension, name }) =>
    newBinder(dimension, name),
  );
  const cell = substitute(score, [row, label], [at(eachRow), at(eachLabel)]);
  const peaks = array({ binders: [eachRow], body: reduce("max", [eachLabel], cell) });
  const peakAt = (position: Binder): Term => call("entry", peaks, at(position));
  const scaled = array({
    binders: [eachRow, eachLabel],
    body: call("exp", subtract(cell, peakAt(eachRow))),
  });
  const offset = add(multiply(at(row), sizeOf(label.dimension)), at(label));
  const sum = reduce("sum", [label], multiply(weight, call("entry", scaled, offset)));
  return choose(call(">", sum, number(SMALLEST_SUM)), log(sum), subtract(inLogs, peakAt(row)));
}

/** One term a row in place of all the factors that have the local label in them. */
function marginalOf(graph: Graph, path: Variable, local: AllocationStep): Factor | undefined {
  const { variable, site: row, state: label } = local;
  const found = pathFactorsOf(graph, variable, row);
  if (found instanceof Refusal) return undefined;
  // Of a requirement such as `z[last] == 1 and s[last] == 2`, only the label's own part is found.
  const tiesPath = (factor: Factor): boolean =>
    !rowBinderOf(factor) && variablesOf(factor).has(path);
  if (blanketOf(graph, [variable]).some(tiesPath)) return undefined;
  const isOfOneRow = ({ factor, lags }: (typeof found)[number]): boolean =>
    factor.variable !== path &&
    [...lags, ...(lagsIn(factor, path, row) ?? [NaN])].every((lag) => lag === 0);
  if (!found.every(isOfOneRow)) return undefined;
  const factors = found.map(({ factor }) => withPathAt(factor, variable, row, [at(label)]));
  const terms = array({ binders: [label], body: logDensityAt(graph, factors) });
  const inLogs = invoke("logSumExp", terms, sizeOf(label.dimension));

  const [prior, ...others] = factors.filter((factor) => factor.variable === variable);
  const children = factors.filter((factor) => factor.variable !== variable);
  const score = logDensityAt(graph, children);
  const canTabulate =
    others.length === 0 &&
    prior.family === CATEGORICAL &&
    isNumber(prior.guard, 1) &&
    !score.variables.has(path) &&
    // The table covers the lag rows too, where a subscript may have no value.
    !mayStop(score);
  return likelihoodTerm(
    { binders: [row], guard: TRUE, span: prior.span },
    canTabulate ? tabulatedSum(probabilityOf(prior, at(label)), score, row, label, inLogs) : inLogs,
  );
}

function isLabelStep(step: Step): step is Step & LabelStep {
  return ["chain", "varying chain", "breaks", "allocation"].includes(step.kind);
}

/**
 * A path's step with a finite label of each row summed out, where that label is drawn given the
 * path; and the step that must follow it, which draws the label afresh.
 */
export function summingLocalLabel(planning: Planning, step: Step): [Step, Step] | undefined {
  const { graph, off } = planning;
  if (off.has("local-labels") || !isLabelStep(step) || step.site.dimension !== graph.rows)
    return undefined;
  const path = step.variable;
  for (const variable of graph.latents) {
    const isFinite = variable.labelsOf?.kind === "finite" || variable.domain === "binary";
    const followsPath = priorsOf(graph, variable).some((prior) => variablesOf(prior).has(path));
    if (variable === path || !isFinite || !followsPath || variable.axes[0] !== graph.rows) continue;
    const local = labelStep(planning, variable);
    if (local instanceof Refusal || local?.kind !== "allocation") continue;
    const marginal = marginalOf(graph, path, local);
    if (!marginal) continue;
    const blanket = blanketOf(graph, [variable]);
    const factors = [...graph.factors.filter((factor) => !blanket.includes(factor)), marginal];
    const summed = labelStep({ ...planning, graph: { ...graph, factors } }, path);
    if (summed instanceof Refusal || summed?.kind !== step.kind) continue;
    const integratesOut = [...new Set([variable, ...local.integratesOut, ...summed.integratesOut])];
    return [
      { ...summed, integratesOut, audited: false },
      // Over a finite set the draw owes nothing to the labels that it replaces.
      { ...local, reads: local.reads.filter((input) => input !== variable) },
    ];
  }
  return undefined;
}

/** Whether a step is a local label's own, which the draw after the path's step makes needless. */
export function isRepeatedDraw(step: Step, sweep: readonly Step[]): boolean {
  if (step.kind !== "allocation" || step.integratesOut.some(({ role }) => role === "latent"))
    return false;
  const { variable, reads } = step;
  return (
    reads.includes(variable) &&
    sweep.some((other) => isLabelStep(other) && other.integratesOut.includes(variable))
  );
}
