import type { DrawStatement, Span } from "../../grammar/index.js";
import { cholesky } from "../../runtime/math/cholesky.js";
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import { type Family, UNIT } from "../distributions/family.js";
import { mistake } from "../mistakes.js";
import { number } from "../term/algebra.js";
import { fractionsOf } from "../term/sticks.js";
import { type Tensor, type Term, fixedSize, isCall, isNumber, newBinder } from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import { describeArgument, matchArguments } from "./arguments.js";
import type { Model } from "./model.js";
import type { Scope } from "./scope.js";
import type { SupportChecker } from "./supports.js";
import { OPEN_AXIS, tensorOf } from "./value.js";

const MAY_BE_ZERO = ["mass", "n", "p", "hazard", "probabilities", "to"];
const MOST_ELEMENTS_CHECKED = 400;

interface Given {
  family: Family;
  name: string;
  /** As a message calls it. */
  what: string;
  tensor: Tensor;
  span: Span;
}

/** Its elements, last axis fastest, if all of them are known now. */
function constantsOf(tensor: Tensor): number[] | undefined {
  const sizes = tensor.binders.map(({ dimension }) => fixedSize(dimension) ?? Infinity);
  if (sizes.reduce((count, size) => count * size, 1) > MOST_ELEMENTS_CHECKED) return undefined;
  const points = sizes.reduce<Term[][]>(
    (heads, size) =>
      heads.flatMap((head) => Array.from({ length: size }, (_, at) => [...head, number(at)])),
    [[]],
  );
  const elements = points.map((point) => elementOf(tensor, point));
  const values = elements.flatMap((element) => (isNumber(element) ? [element.value] : []));
  return values.length === elements.length ? values : undefined;
}

function checkConstant({ family, name, what, tensor, span }: Given, values: number[]): void {
  const refuse = (wanted: string): never => {
    throw mistake(span, "outsideSupport", what, wanted);
  };
  if (!values.every(Number.isFinite)) refuse("a finite number");
  const isCount = family.domain === "integer" && ["n", "low", "high"].includes(name);
  if (isCount && !values.every(Number.isInteger)) refuse("a whole number");
  const sum = values.reduce((left, right) => left + right);
  if (name === "mass" && sum === 0) refuse("positive somewhere");
  if (name === "probabilities" && tensor.binders.length === 1 && Math.abs(sum - 1) > 1e-6) {
    throw mistake(span, "probabilitiesDoNotSum", sum);
  }
  const side = Math.sqrt(values.length);
  const isSpread = ["cov", "precision", "scale"].includes(name) || family.domain === "matrix";
  if (!isSpread || tensor.binders.length !== 2 || !Number.isInteger(side)) return;
  const factor = cholesky(new Float64Array(values.length), Float64Array.from(values), side);
  if (Number.isNaN(factor[0])) refuse("symmetric and positive definite");
}

/** Such a model would be valid on paper, but is never what was meant. */
function checkMixUps({ family, name, what, tensor: { body }, span }: Given): void {
  if (["p", "hazard"].includes(name)) {
    if (isCall(body, "logit")) throw mistake(span, "linkForInverse", what, "logit", "logistic");
    if (isCall(body, "normalQuantile"))
      throw mistake(span, "linkForInverse", what, "probit", "Phi");
  }
  if (family.name !== "Binomial" || name !== "n" || body.kind !== "read") return;
  const { role, domain } = body.variable;
  if (role === "latent" && domain === "real")
    throw mistake(span, "trialsNotWhole", body.variable.name);
}

function checkValue(given: Given, supports: SupportChecker): void {
  const { family, name, what, tensor, span } = given;
  checkMixUps(given);
  const values = constantsOf(tensor);
  if (values) checkConstant(given, values);
  const fractions = tensor.binders.length === 1 ? fractionsOf(tensor) : undefined;
  if (fractions?.link === "identity") {
    const remedy = "Wrap it in Phi(...) or logistic(...).";
    const limits = { valid: UNIT, mayBeZero: true, what: "A fraction of sticks", span, remedy };
    supports.checkBranches(fractions.argument, limits);
  }
  const valid = family.parameters.find(({ names }) => names.includes(name))?.valid;
  if (!valid || tensor.binders.length > 1) return;
  const mayBeZero = MAY_BE_ZERO.includes(name) || (name === "mean" && family.domain === "integer");
  const remedy = name === "probabilities" ? "Wrap them in normalize(...)." : undefined;
  supports.checkBranches(tensor.body, { valid, mayBeZero, what, span, remedy });
}

function checkDegreesOfFreedom(df?: Given, scale?: Given): void {
  if (df?.family.domain !== "matrix" || scale?.tensor.binders.length !== 2) return;
  const least = (fixedSize(scale.tensor.binders[0].dimension) ?? 1) - 1;
  if (least > 0 && isNumber(df.tensor.body) && df.tensor.body.value <= least) {
    throw mistake(df.span, "outsideSupport", df.what, `more than ${least}, the side less one`);
  }
}

/** Which indices a line may use is checked with the line as a whole. */
function everyIndex(model: Model): Scope {
  const indices = [...model.symbols.declared].filter(([, { kind }]) => kind === "index");
  return new Map(
    indices.flatMap(([name]) => {
      const dimension = model.report.attempt(() => model.dimension(name));
      return dimension ? [[name, newBinder(dimension, name)] as const] : [];
    }),
  );
}

/** Takes each argument on its own, so that a mistake elsewhere in its line does not hide its own. */
export function checkArgumentValues(
  model: Model,
  draws: readonly DrawStatement[],
  supports: SupportChecker,
): void {
  const scope = everyIndex(model);
  for (const { distribution } of draws) {
    const family = DISTRIBUTIONS.get(distribution.callee.text);
    if (!family || model.symbols.densities.has(distribution.callee.text)) continue;
    const sound = new Map<string, Given>();
    for (const [name, expression] of matchArguments(distribution, family).given) {
      model.report.attempt(() => {
        const value = model.evaluate(expression, scope);
        if (value.dims.includes(OPEN_AXIS)) return;
        const what = describeArgument(distribution.callee.text, name);
        const given = { family, name, what, tensor: tensorOf(value), span: expression.span };
        checkValue(given, supports);
        sound.set(name, given);
      });
    }
    model.report.attempt(() => checkDegreesOfFreedom(sound.get("df"), sound.get("scale")));
  }
}
