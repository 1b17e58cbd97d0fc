import type { Span } from "../../grammar/index.js";
import { POSITIVE } from "../distributions/family.js";
import { CATEGORICAL, FLAT, REQUIREMENT } from "../distributions/structured.js";
import { closureOf } from "../graph/components.js";
import { type Factor, type GraphNode, inputsOf, termsOf } from "../graph/graph.js";
import { type Report, mistake } from "../mistakes.js";
import { number, total } from "../term/algebra.js";
import { hull, overlap, rangeOf } from "../term/range.js";
import {
  type Interval,
  type Term,
  type Variable,
  fixedSize,
  isCall,
  isNumber,
} from "../term/term.js";
import { elementOf, readsIn, subterms } from "../term/traverse.js";
import type { ArgumentSpans } from "./factors.js";

const MAY_BE_ZERO = ["mass", "n", "p", "hazard", "probabilities"];
const MOST_ELEMENTS_CHECKED = 100;

/** Where a factor's value can lie. */
export function supportOf(factor: Factor): Interval {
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

class SupportChecker {
  /** Variables whose support is known: their lines are sound, and no requirement narrows them. */
  private readonly plain: Set<Variable | undefined>;

  constructor(
    factors: readonly Factor[],
    private readonly spans: ArgumentSpans,
  ) {
    const requirements = factors.filter(({ family }) => family === REQUIREMENT);
    this.plain = new Set(factors.map(({ variable }) => variable));
    for (const { value } of requirements) {
      for (const variable of value.body.variables) this.plain.delete(variable);
    }
  }

  checkArguments(factor: Factor): void {
    for (const { names, valid } of factor.family.parameters) {
      const name = names.find((spelling) => spelling in factor.args);
      if (!name || !valid) continue;
      const span = this.spans.get(factor.span)?.get(name) ?? factor.span;
      const mayBeZero =
        MAY_BE_ZERO.includes(name) || (name === "mean" && factor.family.domain === "integer");
      for (const branch of branchesOf(factor.args[name].body)) {
        this.checkInside(branch, valid, mayBeZero, `The ${name}`, span);
      }
    }
    const { low, high } = supportOf(factor);
    if (low > high || (low === high && factor.family.domain === "real")) {
      throw mistake(factor.span, "emptyTruncation");
    }
    if (factor.family === CATEGORICAL) this.checkSum(factor);
  }

  checkRoots(node: GraphNode): void {
    for (const term of subterms(termsOf(node))) {
      if (term.kind !== "call" || !isCall(term, "sqrt", "log") || term.args[0].kind !== "read")
        continue;
      this.checkInside(
        term.args[0],
        POSITIVE,
        true,
        `The argument of ${term.operation}`,
        node.span,
      );
    }
    if (subterms(termsOf(node)).some((term) => isNumber(term) && Number.isNaN(term.value))) {
      throw mistake(node.span, "outsideSupport", "Each constant here", "a real number");
    }
  }

  private checkInside(
    term: Term,
    valid: Interval,
    mayBeZero: boolean,
    what: string,
    span: Span,
  ): void {
    const { low, high } = rangeOf(term);
    const { wanted, bounds } = wordingOf(valid, mayBeZero);
    if (high < valid.low || low > valid.high || low === Infinity || (high === 0 && !mayBeZero)) {
      throw mistake(span, "outsideSupport", what, wanted);
    }
    if (term.kind !== "read" || term.variable.role !== "latent") return;
    // The elements of an array may have priors of their own, which its one range cannot tell.
    const isUniform = term.args.every((index) => !isNumber(index));
    if ((low < valid.low || high > valid.high) && isUniform && this.plain.has(term.variable)) {
      throw mistake(span, "mayLeaveSupport", what, wanted, term.variable.name, bounds);
    }
  }

  private checkSum({ args: { probabilities }, span }: Factor): void {
    const size = fixedSize(probabilities.binders[0].dimension) ?? Infinity;
    if (size > MOST_ELEMENTS_CHECKED) return;
    const sum = total(
      Array.from({ length: size }, (_, label) => elementOf(probabilities, [number(label)])),
    );
    if (isNumber(sum) && Math.abs(sum.value - 1) > 1e-6) {
      throw mistake(
        this.spans.get(span)?.get("probabilities") ?? span,
        "probabilitiesDoNotSum",
        sum.value,
      );
    }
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
  spans: ArgumentSpans,
  report: Report,
): void {
  const factors = nodes.filter((node) => node.kind === "factor");
  const checker = new SupportChecker(factors, spans);
  for (const node of nodes) report.attempt(() => checker.checkRoots(node));
  for (const factor of factors) {
    report.attempt(() => checker.checkArguments(factor));
    const isOnlyLine = factors.every(
      (other) => other === factor || other.variable !== factor.variable,
    );
    if (factor.family === FLAT && isOnlyLine) report.attempt(() => checkFlatPrior(factor, nodes));
  }
}
