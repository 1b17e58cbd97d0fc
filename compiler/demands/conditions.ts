import type { Condition } from "../../runtime/demands.js";
import { type Family, POSITIVE, UNIT, scalarArgs } from "../distributions/family.js";
import { instantiator, isInSupport } from "../distributions/own.js";
import { fractionsOfLine } from "../distributions/stick-decisions.js";
import {
  CATEGORICAL,
  DIRICHLET,
  REQUIREMENT,
  nameOf,
  probabilityOf,
} from "../distributions/structured.js";
import { domainTestOf, roundsTo } from "../distributions/transform.js";
import { type Factor, type Graph, type SeriesNode, cellOf, seriesOf } from "../graph/graph.js";
import {
  ONE,
  ZERO,
  add,
  all,
  any,
  array,
  call,
  equal,
  invoke,
  isFiniteTerm,
  not,
  number,
  read,
  reduce,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Fractions, hasFraction } from "../term/sticks.js";
import { type Binder, type Tensor, type Term, isCall } from "../term/term.js";
import { substitute, subterms } from "../term/traverse.js";

/** Something that a line of the model needs, at each position of its binders and of these. */
export interface Need extends Pick<Condition, "subject" | "wanted" | "kind"> {
  binders: readonly Binder[];
  holds: Term;
  value?: Term;
}

type Test = [wanted: string, holds: Term];

export const IS_DEFINITE = "isDefinite";
/** As the runtime's densities have it. */
const SUM_TOLERANCE = 1e-6;
const SPELLED_OUT: Record<string, string> = {
  var: "variance",
  cov: "covariance",
  p: "probability",
};

const isWhole = (term: Term): Term => equal(call("floor", term), term);

function sumsToOne({ binders, body }: Tensor): { holds: Term; value: Term } {
  const value = reduce("sum", binders, body);
  return { holds: call("<=", call("abs", subtract(value, ONE)), number(SUM_TOLERANCE)), value };
}

/** Sums and products of finite numbers are finite, and need no pass over the rows. */
function mayBeUndefined(term: Term): boolean {
  return subterms([term]).some((part) =>
    isCall(part, "/", "pow", "log", "log1p", "sqrt", "logit", "exp"),
  );
}

/** A positive factor has no say in whether a matrix is positive definite. */
function withoutScale({ binders, body }: Tensor): Tensor {
  const isScale = (term: Term): boolean =>
    binders.every((binder) => !term.free.has(binder)) &&
    [...term.variables].every(({ role }) => role === "latent") &&
    rangeOf(term).low >= 0;
  const [left, right] = body.args;
  if (isCall(body, "*", "/") && isScale(right)) return withoutScale({ binders, body: left });
  if (isCall(body, "*") && isScale(left)) return withoutScale({ binders, body: right });
  return { binders, body };
}

function definite(subject: string, kind: Need["kind"], matrix: Tensor): Need {
  const side = sizeOf(matrix.binders[0].dimension);
  const holds = invoke(IS_DEFINITE, array(withoutScale(matrix)), side);
  return { subject, wanted: "positive definite", kind, binders: [], holds };
}

function testsOfParameter(family: Family, name: string, term: Term): Test[] {
  const valid = family.parameters.find(({ names }) => names.includes(name))?.valid;
  const isCount = family.domain === "integer" && ["n", "low", "high"].includes(name);
  const mayBeZero = ["mass", "n"].includes(name) || (name === "mean" && family.domain !== "real");
  const tests: Test[] = [];
  if (valid === UNIT)
    tests.push(["between 0 and 1", all(call(">=", term, ZERO), call("<=", term, ONE))]);
  else if (valid === POSITIVE)
    tests.push(
      mayBeZero ? ["zero or more", call(">=", term, ZERO)] : ["positive", call(">", term, ZERO)],
    );
  if (mayBeUndefined(term)) tests.push(["a finite number", isFiniteTerm(term)]);
  if (isCount) tests.push(["a whole number", isWhole(term)]);
  return tests;
}

/** Sticks sum to 1 whatever their fractions, so only those are tested. */
function needsOfFractions(factor: Factor, { element, link, argument }: Fractions): Need[] {
  const isPlain = link === "identity";
  if (!isPlain && !mayBeUndefined(argument)) return [];
  // The first element of an unbounded set stands for the rest, and every label has to pass it.
  const isBounded = element.dimension.kind === "finite";
  const value = isBounded ? argument : substitute(argument, [element], [ZERO]);
  const isValid = isPlain
    ? all(call(">=", value, ZERO), call("<=", value, ONE))
    : call("<=", call("abs", value), number(Infinity));
  return [
    {
      subject: `a fraction in the sticks of ${nameOf(factor)}`,
      wanted: isPlain ? "between 0 and 1" : "a number",
      kind: "parameter",
      binders: isBounded ? [element] : [],
      holds: isBounded ? any(not(hasFraction(element)), isValid) : isValid,
      value,
    },
  ];
}

function needsOfParameters(factor: Factor): Need[] {
  const fractions = fractionsOfLine(factor);
  if (fractions) return needsOfFractions(factor, fractions);
  const { family, args, truncation, value } = factor;
  const own = nameOf(factor);
  const kind = "parameter";
  const needs = Object.entries(args).flatMap(([name, tensor]): Need[] => {
    const subject = `the ${SPELLED_OUT[name] ?? name} of ${own}`;
    const { binders, body } = tensor;
    if (binders.length === 2) return [definite(subject, kind, tensor)];
    const tests = testsOfParameter(family, name, body);
    return tests.map(([wanted, holds]) => ({ subject, wanted, kind, binders, holds, value: body }));
  });
  const scalar = (subject: string, wanted: string, rest: Pick<Need, "holds" | "value">): void => {
    needs.push({ subject, wanted, kind, binders: [], ...rest });
  };
  for (const { low, high } of [scalarArgs(factor), truncation ?? {}] as Partial<
    Record<string, Term>
  >[]) {
    if (!low || !high) continue;
    const holds = call(family.domain === "real" ? "<" : "<=", low, high);
    scalar(`the lower bound of ${own}`, "below the upper one", { holds, value: low });
  }
  if (family === CATEGORICAL)
    scalar(`the sum of the probabilities of ${own}`, "1", sumsToOne(args.probabilities));
  if (family.domain === "matrix") {
    const holds = call(">", add(args.df.body, ONE), sizeOf(value.binders[0].dimension));
    scalar(`the df of ${own}`, "more than its side less one", { holds, value: args.df.body });
  }
  return needs;
}

/** A rounded value stands for an interval, of which some part has to be in the support. */
function testsOfScalar(factor: Factor, series: SeriesNode): Test[] {
  const { family, truncation } = factor;
  const value = factor.value.body;
  const ends = series.exact ? roundsTo(factor, series) : { low: value, high: value };
  const { isOpen } = family;
  const from = (bound: Term, open = false): Term =>
    call(open || series.exact ? ">" : ">=", ends.high, bound);
  const upTo = (bound: Term, open = false): Term =>
    call(open || series.exact ? "<" : "<=", ends.low, bound);
  const { low, high, n, p, mean } = scalarArgs(factor);
  const support = family.support(factor);
  const isInteger = family.domain !== "real";
  const tests: Test[] = [];
  const under = (wanted: string, holds: Term): void => {
    tests.push([`${wanted} under its ${family.name} distribution`, holds]);
  };
  if (isInteger) under("a whole number", isWhole(value));
  if (family.own && !series.exact)
    under("inside the support", instantiator(family.own, factor)(isInSupport(family.own, value)));
  else if (low) under("within the bounds", all(from(low), upTo(high)));
  else if (support === UNIT) {
    const wanted = isInteger ? "0 or 1" : "above 0 and below 1";
    under(wanted, all(from(ZERO, isOpen), upTo(ONE, isOpen)));
  } else if (support.low === 0) under(isOpen ? "positive" : "zero or more", from(ZERO, isOpen));
  if (n) under("at most the number of trials", upTo(n));
  const chance = isInteger ? (p ?? mean) : undefined;
  if (chance)
    under(
      `0 where its ${p ? "probability" : "mean"} is 0`,
      any(upTo(ZERO), call(">", chance, ZERO)),
    );
  if (p) under("all successes where its probability is 1", any(from(n ?? ONE), call("<", p, ONE)));
  if (truncation)
    tests.push(["within its truncation", all(from(truncation.low), upTo(truncation.high))]);
  return tests;
}

function needsOfValue(factor: Factor, series: SeriesNode): Need[] {
  const { family, transform } = factor;
  const { binders, body } = factor.value;
  const subject = transform?.text ?? nameOf(factor);
  const recorded = read(series.variable, cellOf(factor).args);
  const need = ([wanted, holds]: Test, value?: Term): Need => {
    return { subject, wanted, kind: "value", binders, holds, value };
  };
  if (family.domain === "matrix") return [definite(subject, "value", factor.value)];
  if (family.domain === "label") {
    const holds = call(">", probabilityOf(factor, body), ZERO);
    return [need(["a label that has a positive probability", holds], add(body, ONE))];
  }
  if (family === DIRICHLET) {
    const holds = call(">", body, ZERO);
    const hasNoMass = call("<=", factor.args.mass.body, ZERO);
    return [
      need(["positive under its Dirichlet distribution", any(holds, hasNoMass)], body),
      {
        subject: `the sum of ${subject}`,
        wanted: "1",
        kind: "value",
        binders: [],
        ...sumsToOne(factor.value),
      },
    ];
  }
  if (!family.runtimeArgs) return [];
  const shown = !series.exact ? body : transform ? undefined : recorded;
  return testsOfScalar(factor, series).map((test) => need(test, shown));
}

function needsOfTransform(factor: Factor, series: SeriesNode): Need[] {
  if (!factor.transform) return [];
  const { low, high } = roundsTo(factor, series);
  return [
    {
      subject: nameOf(factor),
      wanted: `inside the domain of ${factor.transform.text}`,
      kind: "transform",
      binders: factor.value.binders,
      holds: series.exact ? call("<", low, high) : isFiniteTerm(domainTestOf(factor)),
    },
  ];
}

/** Causes come before their consequences, since a row's first fault is the one reported. */
export function needsOf(graph: Graph, factor: Factor): Need[] {
  if (factor.family === REQUIREMENT) {
    const holds = call("!=", factor.value.body, ZERO);
    return [{ subject: "the requirement", wanted: "met", kind: "parameter", binders: [], holds }];
  }
  const series = seriesOf(graph, factor);
  if (!series) return needsOfParameters(factor);
  return [
    ...needsOfTransform(factor, series),
    ...needsOfParameters(factor),
    ...needsOfValue(factor, series),
  ];
}
