import type { Factor } from "../graph/graph.js";
import { ZERO, all, call, choose, invoke, local, number } from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Term, isNumber } from "../term/term.js";
import { mayStop, replacer } from "../term/traverse.js";
import { type Family, type Parameter, type ScalarArgs, scalarArgs } from "./family.js";
import { addendsOf } from "./likelihood-term.js";

/** A `logdensity` as one line uses it. Its terms are in the stand-ins of its value and parameters. */
export interface OwnDensity {
  name: string;
  parameters: string[];
  discrete: boolean;
  /** Of the draw, from 1. */
  line: number;
  body: Term;
  low: Term;
  high: Term;
}

/** The value is at position 0. */
export function standInName(position: number): string {
  return position === 0 ? "value" : `$${position}`;
}

export function standIns({
  parameters,
  discrete,
}: Pick<OwnDensity, "parameters" | "discrete">): Term[] {
  return [
    local(standInName(0), discrete),
    ...parameters.map((_, at) => local(standInName(at + 1))),
  ];
}

/** Keeps a parameter that the user calls `p` or `cov` from being taken for a built-in one. */
export function argumentKey(parameter: string): string {
  return `argument ${parameter}`;
}

export function ownParameters(names: readonly string[]): Parameter[] {
  return names.map((name) => ({ names: [name], positional: true }));
}

/** The generated sampler's object for it. */
export function handleOf({ line }: OwnDensity): string {
  return `densities.line${line}`;
}

/** For integers the ends are included. */
export function isInSupport({ discrete, low, high }: OwnDensity, value: Term): Term {
  return all(
    ...(isNumber(low, -Infinity) ? [] : [call(discrete ? ">=" : ">", value, low)]),
    ...(isNumber(high, Infinity) ? [] : [call(discrete ? "<=" : "<", value, high)]),
  );
}

export function guardedBody(own: OwnDensity): Term {
  return choose(isInSupport(own, standIns(own)[0]), own.body, number(-Infinity));
}

function argumentsOf({ parameters }: OwnDensity, args: ScalarArgs): Term[] {
  return parameters.map((name) => args[argumentKey(name)]);
}

/** A function that writes a factor's value and arguments into the density's terms. */
export function instantiator(own: OwnDensity, factor: Factor): (term: Term) => Term {
  return replacer(standIns(own), [factor.value.body, ...argumentsOf(own, scalarArgs(factor))]);
}

function partsOf(own: OwnDensity): Term[] {
  // A subscript that may stop the run has to stay under the test of the support.
  if (mayStop(own.body)) return [guardedBody(own)];
  return [guardedBody({ ...own, body: ZERO }), ...addendsOf(own.body)];
}

export function ownFamily(own: OwnDensity): Family {
  return {
    // Rules know the built-in families by name, and a user's may shadow one.
    name: `own ${own.name}`,
    own,
    parameters: ownParameters(own.parameters),
    domain: own.discrete ? "integer" : "real",
    support(factor) {
      const [low, high] = [own.low, own.high].map(instantiator(own, factor));
      return { low: rangeOf(low).low, high: rangeOf(high).high };
    },
    runtimeArgs: (args) => argumentsOf(own, args),
    logDensity: (factor) =>
      invoke(
        `${handleOf(own)}.logDensity`,
        factor.value.body,
        ...argumentsOf(own, scalarArgs(factor)),
      ),
    logTerms: (factor) => partsOf(own).map(instantiator(own, factor)),
  };
}
