import type { Span } from "../../grammar/index.js";
import { POSITIVE } from "../distributions/family.js";
import { FLAT, REQUIREMENT } from "../distributions/structured.js";
import { preimageOf } from "../distributions/transform.js";
import { closureOf } from "../graph/components.js";
import { type Factor, type GraphNode, inputsOf, termsOf } from "../graph/graph.js";
import { type Report, mistake } from "../mistakes.js";
import { hull, overlap } from "../../runtime/arithmetic/intervals.js";
import { rangeOf } from "../term/range.js";
import {
  type Interval,
  type Term,
  type Variable,
  fixedSize,
  isCall,
  isNumber,
} from "../term/term.js";
import { readsIn, subterms } from "../term/traverse.js";

/** The values that something may take, and how to say so. */
interface Limits {
  valid: Interval;
  mayBeZero: boolean;
  what: string;
  span: Span;
  remedy?: string;
}

/** Where a factor's value can lie, on the scale of its distribution. */
function valueSupportOf(factor: Factor): Interval {
  const set = factor.variable?.labelsOf;
  if (set) return { low: 0, high: (fixedSize(set) ?? Infinity) - 1 };
  const { truncation } = factor;
  const support = factor.args.point
    ? rangeOf(factor.args.point.body)
    : factor.family.support(factor);
  if (!truncation) return support;
  return overlap(support, {
    low: rangeOf(truncation.low).low,
    high: rangeOf(truncation.high).high,
  });
}

/** Where the variable that a factor draws can lie. */
export function supportOf(factor: Factor): Interval {
  return preimageOf(factor, valueSupportOf(factor))?.range ?? { low: 0, high: 0 };
}

/** Whether each value that a factor's distribution can give is the transform of some cell. */
export function isAlwaysInvertible(factor: Factor): boolean {
  return preimageOf(factor, valueSupportOf(factor))?.isOnto ?? false;
}

/** Narrows each latent variable's range to its support. `factors` come parents first. */
export function narrowRanges(factors: readonly Factor[]): void {
  for (const variable of new Set(factors.map((factor) => factor.variable))) {
    if (!variable || (variable.role === "data" && !variable.labelsOf)) continue;
    variable.range = hull(...factors.filter((f) => f.variable === variable).map(supportOf));
  }
}

function wordingOf(valid: Interval, mayBeZero: boolean): { wanted: string; bounds: string } {
  if (valid.high === 1) return { wanted: "between 0 and 1", bounds: "(0, 1)" };
  return { wanted: mayBeZero ? "zero or more" : "positive", bounds: "(0, inf)" };
}

/** The values that a term takes: each branch of an `if`, and so each item of a vector. */
function branchesOf(term: Term): Term[] {
  const reached = closureOf([term], (part) => (part.kind === "if" ? part.args.slice(1) : []));
  return [...reached].filter((part) => part.kind !== "if");
}

/** The variables that the conditions inside these terms test. */
function testedIn(terms: readonly Term[]): Set<Variable> {
  const choices = subterms(terms).filter(({ kind }) => kind === "if");
  return new Set(choices.flatMap(({ args }) => [...args[0].variables]));
}

export class SupportChecker {
  /** Variables whose support is known: their lines are sound, and no requirement narrows them. */
  private readonly plain: Set<Variable | undefined>;

  constructor(factors: readonly Factor[]) {
    const requirements = factors.filter(({ family }) => family === REQUIREMENT);
    this.plain = new Set(factors.map(({ variable }) => variable));
    for (const { value } of requirements) {
      for (const variable of value.body.variables) this.plain.delete(variable);
    }
  }

  checkBranches(term: Term, limits: Limits): void {
    const tested = testedIn([term]);
    for (const branch of branchesOf(term)) this.checkInside(branch, limits, tested);
  }

  checkRoots(node: GraphNode): void {
    const { span } = node;
    const tested = testedIn(termsOf(node));
    for (const term of subterms(termsOf(node))) {
      if (term.kind !== "call" || !isCall(term, "sqrt", "log") || term.args[0].kind !== "read")
        continue;
      const what = `The argument of ${term.operation}`;
      this.checkInside(term.args[0], { valid: POSITIVE, mayBeZero: true, what, span }, tested);
    }
    if (subterms(termsOf(node)).some((term) => isNumber(term) && Number.isNaN(term.value))) {
      throw mistake(span, "notANumber");
    }
  }

  /** A variable that is `tested` may be read only where it is valid, as in `if a > 0 then a`. */
  private checkInside(term: Term, limits: Limits, tested: ReadonlySet<Variable>): void {
    const { valid, mayBeZero, what, span, remedy } = limits;
    const { low, high } = rangeOf(term);
    const { wanted, bounds } = wordingOf(valid, mayBeZero);
    if (high < valid.low || low > valid.high || low === Infinity || (high === 0 && !mayBeZero)) {
      throw mistake(span, "outsideSupport", what, wanted);
    }
    if (term.kind !== "read" || term.variable.role !== "latent" || tested.has(term.variable))
      return;
    // The elements of an array may have priors of their own, which its one range cannot tell.
    const isUniform = term.args.every((index) => !isNumber(index));
    if ((low < valid.low || high > valid.high) && isUniform && this.plain.has(term.variable)) {
      throw mistake(span, "mayLeaveSupport", what, wanted, term.variable.name, bounds, remedy);
    }
  }
}

function checkBounds(factor: Factor): void {
  const { low, high } = supportOf(factor);
  if (low > high || (low === high && factor.family.domain === "real")) {
    throw mistake(factor.span, "emptyTruncation");
  }
}

/** A flat prior needs data behind every element that it covers. */
function checkFlatPrior({ variable, span }: Factor, nodes: readonly GraphNode[]): void {
  if (variable?.role !== "latent") return;
  const reads = readsIn(nodes.flatMap(inputsOf), variable);
  if (reads.length === 0) throw mistake(span, "improperUnused", variable.name);
  const isPickedAtRandom = reads.every((read) =>
    read.args.some((index) => [...index.variables].some(({ role }) => role === "latent")),
  );
  if (isPickedAtRandom || variable.axes.some(({ kind }) => kind === "unbounded")) {
    throw mistake(span, "improperPerState", variable.name);
  }
}

export function checkSupports(
  nodes: readonly GraphNode[],
  checker: SupportChecker,
  report: Report,
): void {
  const factors = nodes.filter((node) => node.kind === "factor");
  const { diagnostics } = report;
  const isSound = ({ span }: GraphNode): boolean =>
    diagnostics.every(({ line }) => line !== report.lineOf(span));
  for (const node of nodes.filter(isSound)) report.attempt(() => checker.checkRoots(node));
  for (const factor of factors.filter(isSound)) {
    report.attempt(() => checkBounds(factor));
    const isOnlyLine = factors.every(
      (other) => other === factor || other.variable !== factor.variable,
    );
    // A line with a mistake is missing from the nodes, and may be the one that reads it.
    if (factor.family === FLAT && isOnlyLine && diagnostics.length === 0)
      report.attempt(() => checkFlatPrior(factor, nodes));
  }
}
