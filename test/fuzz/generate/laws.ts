import type { Family } from "../../../compiler/distributions/family.js";
import { SCALAR_FAMILIES } from "../../../compiler/distributions/scalar.js";
import type { Factor } from "../../../compiler/graph/graph.js";
import { type Draft, type Kind, type Scope, formula } from "./draft.js";
import { drawn } from "./parameters.js";
import { scalar } from "./scalars.js";

/** The spread argument of a normal, in any of its spellings. */
export function spread(draft: Draft, scope: Scope): string {
  const of = (kind: Kind): string => scalar(draft, scope, kind);
  return draft.choices.choose(
    [4, () => `var: ${of("variance")}`],
    [2, () => `precision: ${of("rate")}`],
    [1, () => `sd: sqrt(${of("variance")})`],
    [1, () => formula`var: 1 / ${of("rate")}`],
    [0.5, () => formula`sd: ${of("rate")}^-0.5`],
    [1, () => `sd: ${of("variance")}`],
    [0.5, () => `var: ${of("rate")}`],
  );
}

/** A shape, a mass or a number of degrees of freedom: positive, and seldom near 0. */
export function shape(draft: Draft, scope: Scope): string {
  const law = (): string => draft.choices.among(["Gamma(shape: 9, rate: 3)", "Uniform(2, 5)"]);
  return draft.choices.choose(
    [6, () => draft.choices.among(["3", "2.5", "5"])],
    [draft.room(scope), () => drawn(draft, scope, { hint: "a", type: "rate" }, law)],
    [draft.room(scope), () => formula`2 + ${scalar(draft, scope, "rate")}`],
  );
}

/** The families that the laws below write out, with arguments picked to keep them moderate. */
const WRITTEN_OUT =
  `Normal StudentT Cauchy Laplace LogNormal Gamma InverseGamma Exponential Beta Uniform
  Bernoulli Binomial Poisson NegativeBinomial DiscreteUniform`.split(/\s+/);

function valuesOf(family: Family): "count" | "unit" | "positive" | "real" {
  if (family.domain !== "real") return "count";
  const { low, high } = family.support({ args: {} } as Factor);
  return low < 0 ? "real" : high === 1 ? "unit" : "positive";
}

/** Gives half of an option's weight to the rest of the catalogue, so that a new family needs no edit here. */
function sharedWithOthers(
  draft: Draft,
  scope: Scope,
  values: ReturnType<typeof valuesOf>,
  [weight, make]: [number, () => string],
): [number, () => string][] {
  const others = [...SCALAR_FAMILIES.values()].filter(
    (family) => !WRITTEN_OUT.includes(family.name) && valuesOf(family) === values,
  );
  const other = (): string => {
    const { name, parameters } = draft.choices.among(others);
    const args = parameters.map(({ names: [label], valid }) => {
      const kind = !valid ? "tame" : valid.high === 1 ? "unit" : "rate";
      const isShape = kind === "rate" && label !== "scale";
      return `${label}: ${isShape ? shape(draft, scope) : scalar(draft, scope, kind)}`;
    });
    return `${name}(${args.join(", ")})`;
  };
  if (others.length === 0) return [[weight, make]];
  return [other, make].map((one) => [weight / 2, one]);
}

export function normalLaw(draft: Draft, scope: Scope, kind: "real" | "tame"): string {
  if (kind === "real") return `Normal(${scalar(draft, scope, "real")}, ${spread(draft, scope)})`;
  const mean = draft.choices.maybe(0.3 * draft.room(scope), () =>
    drawn(draft, scope, { hint: "m", type: "tame" }, () => "Normal(0, sd: 0.3)"),
  );
  return `Normal(${mean ?? 0}, ${draft.choices.among(["sd: 0.5", "var: 0.2", "precision: 4"])})`;
}

/** A moderate, proper distribution over the values of a kind, at times truncated. */
export function scalarLaw(draft: Draft, scope: Scope, kind: Kind): string {
  if (kind === "real") return realLaw(draft, scope);
  if (kind === "unit") return unitLaw(draft, scope);
  if (kind !== "tame") return positiveLaw(draft, scope, kind);
  return draft.choices.choose(
    [6, () => normalLaw(draft, scope, "tame")],
    [2, () => `${normalLaw(draft, scope, "tame")} in (-1, 1)`],
    [1, () => "Uniform(-0.9, 0.9)"],
    [0.5, () => "Laplace(0, scale: 0.3)"],
  );
}

function realLaw(draft: Draft, scope: Scope): string {
  const of = (kind: Kind): string => scalar(draft, scope, kind);
  const family = (location: Kind): string =>
    draft.choices.choose(
      [12, () => `Normal(${of(location)}, ${spread(draft, scope)})`],
      [1, () => `StudentT(${of(location)}, df: ${shape(draft, scope)}, scale: ${of("variance")})`],
      [1, () => `Laplace(${of(location)}, scale: ${of("variance")})`],
      ...sharedWithOthers(draft, scope, "real", [
        0.5,
        () => `Cauchy(${of(location)}, scale: ${of("rate")})`,
      ]),
    );
  const bounds = (): string =>
    draft.choices.choose(
      [3, () => draft.choices.among(["(0, inf)", "(-2, 3)", "(-inf, 1)"])],
      [1, () => `(${of("tame")}, inf)`],
      [1, () => formula`(-1, 1 + ${of("rate")})`],
    );
  return draft.choices.choose(
    [16, () => family("real")],
    [2, () => `${family("tame")} in ${bounds()}`],
    [0.6, () => formula`Uniform(-${of("rate")}, ${of("variance")})`],
  );
}

function positiveLaw(draft: Draft, scope: Scope, kind: "variance" | "rate"): string {
  const of = (wanted: Kind): string => scalar(draft, scope, wanted);
  const [gamma, inverse] = kind === "rate" ? [8, 1] : [1, 8];
  const family = (): string =>
    draft.choices.choose(
      [kind === "rate" && gamma, () => `Gamma(shape: ${shape(draft, scope)}, rate: ${of("rate")})`],
      [inverse, () => `InverseGamma(shape: ${shape(draft, scope)}, scale: ${of("rate")})`],
      [gamma / 2, () => `Gamma(shape: ${shape(draft, scope)}, scale: ${of("variance")})`],
      [0.7, () => `Exponential(rate: ${of("rate")})`],
      [0.5, () => `Exponential(mean: ${of("variance")})`],
      ...sharedWithOthers(draft, scope, "positive", [
        1,
        () => `LogNormal(${of("tame")}, ${draft.choices.among(["sd: 0.5", "var: 0.3"])})`,
      ]),
    );
  const bounds = (): string =>
    draft.choices.choose(
      [3, () => draft.choices.among(["(0.2, inf)", "(0, 4)", "(0.3, 5)"])],
      [1, () => formula`(0.1, 1 + ${of("rate")})`],
      [1, () => `(${of("unit")}, inf)`],
    );
  return draft.choices.choose(
    [14, family],
    [2, () => `${family()} in ${bounds()}`],
    [0.7, () => `Normal(1, ${spread(draft, scope)}) in (0, inf)`],
    [0.4, () => "Cauchy(0, scale: 1) in (0.1, 10)"],
    [0.4, () => "StudentT(1, df: 5, scale: 1) in (0, inf)"],
    [0.5, () => formula`Uniform(0.3, 1 + ${of("rate")})`],
  );
}

function unitLaw(draft: Draft, scope: Scope): string {
  const beta = (): string => `Beta(${shape(draft, scope)}, ${shape(draft, scope)})`;
  return draft.choices.choose(
    [8, beta],
    [1, () => `${beta()} in (0.1, 0.8)`],
    [1.5, () => draft.choices.among(["Uniform(0, 1)", "Uniform(0.2, 0.7)", "Beta(1, 1)"])],
    ...sharedWithOthers(draft, scope, "unit", [
      0.5,
      () => `${normalLaw(draft, scope, "tame")} in (0, 1)`,
    ]),
  );
}

export function countLaw(draft: Draft, scope: Scope): string {
  const of = (kind: Kind): string => scalar(draft, scope, kind);
  const trials = (): string =>
    draft.choices.choose(
      [3, () => "5"],
      [draft.isInRow(scope) && 1, () => `${draft.covariate("count")}[${draft.t}] + 2`],
      [
        0.5 * draft.room(scope),
        () => drawn(draft, scope, { hint: "n", type: "real" }, () => "DiscreteUniform(3, 6)"),
      ],
    );
  const family = (): string =>
    draft.choices.choose(
      [5, () => `Poisson(${of("rate")})`],
      [2, () => `Bernoulli(${of("unit")})`],
      [2, () => `Binomial(${trials()}, ${of("unit")})`],
      [1.5, () => `NegativeBinomial(${of("rate")}, size: ${shape(draft, scope)})`],
      ...sharedWithOthers(draft, scope, "count", [0.5, () => `DiscreteUniform(0, ${trials()})`]),
    );
  return draft.choices.choose(
    [8, family],
    [1, () => `${family()} in ${draft.choices.among(["(0, 4)", "(1, inf)", "(1, 3)"])}`],
  );
}
