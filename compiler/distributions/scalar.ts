import {
  HALF,
  ONE,
  ZERO,
  add,
  call,
  choose,
  divide,
  invoke,
  log,
  multiply,
  negate,
  number,
  square,
  subtract,
  total,
} from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Domain, EVERYTHING, type Interval, type Term } from "../term/term.js";
import {
  type Family,
  POSITIVE,
  type Parameter,
  type ScalarArgs,
  UNIT,
  scalarArgs,
} from "./family.js";
import { logParts, raise } from "./logarithm.js";

type ScalarTerms = (value: Term, args: ScalarArgs) => Term[];

interface ScalarEntry {
  parameters: Parameter[];
  domain?: Domain;
  support: Interval | ((args: ScalarArgs) => Interval);
  isOpen?: true;
  /** By default the parameters as they are listed. */
  runtimeArgs?: (args: ScalarArgs) => Term[];
  logTerms?: ScalarTerms;
  smoothTerms?: ScalarTerms;
}

const first = (name: string, valid?: Interval): Parameter => ({
  names: [name],
  positional: true,
  valid,
});
const positive = (...names: string[]): Parameter => ({ names, valid: POSITIVE });

function sdOf(args: ScalarArgs): Term {
  return args.sd ?? call("sqrt", args.var ?? divide(ONE, args.precision));
}

/** The precision is the spread as written, to this power. */
export function spreadOf(args: ScalarArgs): { spread: Term; exponent: number } {
  if (args.sd) return { spread: args.sd, exponent: -2 };
  return args.var ? { spread: args.var, exponent: -1 } : { spread: args.precision, exponent: 1 };
}

export function rateOf(args: ScalarArgs): Term {
  return args.rate ?? divide(ONE, args.scale ?? args.mean);
}

function gaussianTerms(deviation: Term, args: ScalarArgs): Term[] {
  const { spread, exponent } = spreadOf(args);
  const weighted = multiply(number(-0.5), raise(spread, exponent));
  return [...logParts(spread, exponent / 2), multiply(weighted, square(deviation))];
}

/** `count * log(base)`, which is 0 at a count of 0 even if the base is 0. */
const timesLog = (count: Term, base: Term): Term =>
  choose(call(">", count, ZERO), multiply(count, total(logParts(base, 1))), ZERO);

const minusLogFactorial = (count: Term): Term =>
  choose(call("<", count, ZERO), number(NaN), negate(call("logGamma", add(count, ONE))));

/** NaN where the term is negative, which a count of 0 would otherwise hide, and else 0. */
const nonNegative = (term: Term): Term =>
  rangeOf(term).low >= 0 ? ZERO : call("xLogY", ZERO, term);

function binomialTerms(value: Term, { n, p }: ScalarArgs): Term[] {
  const misses = subtract(n, value);
  return [
    // The log of the binomial coefficient, and -inf outside the support.
    add(invoke("Binomial.logDensity", value, n, HALF), multiply(n, number(Math.LN2))),
    timesLog(value, p),
    choose(call(">", misses, ZERO), multiply(misses, call("log1p", negate(p))), ZERO),
    nonNegative(p),
    nonNegative(subtract(ONE, p)),
  ];
}

function negativeBinomialTerms(value: Term, { mean, size }: ScalarArgs): Term[] {
  return [
    timesLog(value, mean),
    nonNegative(mean),
    negate(multiply(add(value, size), call("log1p", divide(mean, size)))),
    subtract(call("logRising", size, value), call("xLogY", value, size)),
    minusLogFactorial(value),
  ];
}

function studentTerms(value: Term, { location, scale }: ScalarArgs, df: Term): Term[] {
  const half = multiply(HALF, add(df, ONE));
  const squared = divide(square(subtract(value, location)), multiply(df, square(scale)));
  return [
    // Two log gammas would cancel to noise at a huge df, where a chain could then stick.
    call("logRising", multiply(HALF, df), HALF),
    ...logParts(df, -0.5),
    ...logParts(scale, -1),
    multiply(negate(half), call("log1p", squared)),
  ];
}

/** With `sign` 1 a gamma density, with -1 an inverse gamma's. */
function gammaTerms(value: Term, shape: Term, rate: Term, sign: number): Term[] {
  return [
    multiply(shape, log(rate)),
    negate(call("logGamma", shape)),
    multiply(subtract(multiply(number(sign), shape), ONE), log(value)),
    negate(sign > 0 ? multiply(rate, value) : divide(rate, value)),
  ];
}

function betweenArgs({ low, high }: ScalarArgs): Interval {
  return { low: rangeOf(low).low, high: rangeOf(high).high };
}

/** A new scalar distribution is an entry here and its namesake in the runtime. */
const ENTRIES: Record<string, ScalarEntry> = {
  Normal: {
    parameters: [first("mean"), positive("sd", "var", "precision", "cov")],
    support: EVERYTHING,
    runtimeArgs: (args) => [args.mean, sdOf(args)],
    logTerms: (value, args) => gaussianTerms(subtract(value, args.mean), args),
  },
  StudentT: {
    parameters: [first("location"), positive("df"), positive("scale")],
    support: EVERYTHING,
    logTerms: (value, args) => studentTerms(value, args, args.df),
  },
  Cauchy: {
    parameters: [first("location"), positive("scale")],
    support: EVERYTHING,
    logTerms: (value, args) => studentTerms(value, args, ONE),
  },
  Laplace: {
    parameters: [first("location"), positive("scale")],
    support: EVERYTHING,
    logTerms: (value, { location, scale }) => [
      ...logParts(scale, -1),
      negate(divide(call("abs", subtract(value, location)), scale)),
    ],
  },
  LogNormal: {
    parameters: [first("location"), positive("sd", "var")],
    support: POSITIVE,
    isOpen: true,
    runtimeArgs: (args) => [args.location, sdOf(args)],
    logTerms: (value, args) => [
      negate(log(value)),
      ...gaussianTerms(subtract(log(value), args.location), args),
    ],
  },
  Gamma: {
    parameters: [positive("shape"), positive("rate", "scale")],
    support: POSITIVE,
    isOpen: true,
    runtimeArgs: (args) => [args.shape, rateOf(args)],
    logTerms: (value, args) => gammaTerms(value, args.shape, rateOf(args), 1),
  },
  InverseGamma: {
    parameters: [positive("shape"), positive("scale")],
    support: POSITIVE,
    isOpen: true,
    logTerms: (value, args) => gammaTerms(value, args.shape, args.scale, -1),
  },
  Exponential: {
    parameters: [positive("rate", "mean")],
    support: POSITIVE,
    runtimeArgs: (args) => [rateOf(args)],
    smoothTerms: (value, args) => [subtract(log(rateOf(args)), multiply(rateOf(args), value))],
  },
  Weibull: {
    parameters: [positive("shape"), positive("scale")],
    support: POSITIVE,
    isOpen: true,
    logTerms: (value, { shape, scale }) => {
      const logPower = multiply(shape, total([log(value), ...logParts(scale, -1)]));
      return [log(shape), negate(log(value)), logPower, negate(call("exp", logPower))];
    },
  },
  Beta: { parameters: [first("a", POSITIVE), first("b", POSITIVE)], support: UNIT, isOpen: true },
  LogitBeta: {
    parameters: [first("a", POSITIVE), first("b", POSITIVE)],
    support: EVERYTHING,
  },
  Uniform: { parameters: [first("low"), first("high")], support: betweenArgs },
  Bernoulli: {
    parameters: [first("p", UNIT)],
    domain: "binary",
    support: UNIT,
    smoothTerms: (value, { p }) => [
      choose(value, log(p), call("log1p", negate(p))),
      nonNegative(p),
      nonNegative(subtract(ONE, p)),
    ],
  },
  Binomial: {
    parameters: [first("n", POSITIVE), first("p", UNIT)],
    domain: "integer",
    support: ({ n }) => ({ low: 0, high: rangeOf(n).high }),
    logTerms: binomialTerms,
  },
  Poisson: {
    parameters: [first("mean", POSITIVE)],
    domain: "integer",
    support: POSITIVE,
    logTerms: (value, { mean }) => [
      timesLog(value, mean),
      rangeOf(mean).low >= 0 ? negate(mean) : subtract(call("xLogY", ZERO, mean), mean),
      minusLogFactorial(value),
    ],
  },
  NegativeBinomial: {
    parameters: [first("mean", POSITIVE), positive("size")],
    domain: "integer",
    support: POSITIVE,
    logTerms: negativeBinomialTerms,
  },
  DiscreteUniform: {
    parameters: [first("low"), first("high")],
    domain: "integer",
    support: betweenArgs,
  },
};

function toFamily(name: string, entry: ScalarEntry): Family {
  const { parameters, support, isOpen } = entry;
  const ofFactor = (terms?: ScalarTerms): Family["logTerms"] =>
    terms && ((factor) => terms(factor.value.body, scalarArgs(factor)));
  const runtimeArgs =
    entry.runtimeArgs ?? ((args: ScalarArgs): Term[] => parameters.map((p) => args[p.names[0]]));
  return {
    name,
    parameters,
    domain: entry.domain ?? "real",
    support: (factor) => (typeof support === "function" ? support(scalarArgs(factor)) : support),
    isOpen,
    runtimeArgs,
    logDensity: (factor) =>
      invoke(`${name}.logDensity`, factor.value.body, ...runtimeArgs(scalarArgs(factor))),
    logTerms: ofFactor(entry.logTerms),
    smoothTerms: ofFactor(entry.smoothTerms),
  };
}

export const SCALAR_FAMILIES: ReadonlyMap<string, Family> = new Map(
  Object.entries(ENTRIES).map(([name, entry]) => [name, toFamily(name, entry)]),
);
