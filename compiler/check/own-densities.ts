import type { DensityStatement, DrawStatement, Expression } from "../../grammar/index.js";
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import type { Family } from "../distributions/family.js";
import { ownFamily, ownParameters, standIns } from "../distributions/own.js";
import { Echo, type Mistake, type Report, mistake } from "../mistakes.js";
import { number } from "../term/algebra.js";
import { type Term, isNumber } from "../term/term.js";
import { evaluateBody } from "./evaluate.js";
import type { Model } from "./model.js";
import { NO_INDICES } from "./scope.js";
import type { Symbols } from "./symbols.js";
import { expressionsOf, namesIn } from "./syntax.js";
import { scalarTerm, scalarValue } from "./value.js";

function parameterNames({ parameters }: DensityStatement): string[] {
  return parameters.slice(1).map(({ text }) => text);
}

/** The parameters of the distribution with this name, the model's own coming first. */
export function signatureOf(
  symbols: Symbols,
  name: string,
): Pick<Family, "parameters"> | undefined {
  const own = symbols.densities.get(name);
  return own ? { parameters: ownParameters(parameterNames(own)) } : DISTRIBUTIONS.get(name);
}

/** What is wrong with the part of a `logdensity` line before its `=`. */
export function mistakesInHeading(statement: DensityStatement, report: Report): Mistake[] {
  const { name, parameters, type, span } = statement;
  const repeated = parameters.find(
    ({ text }, at) => parameters.findIndex((other) => other.text === text) !== at,
  );
  const bound = expressionsOf(statement)
    .slice(1)
    .find((end) => namesIn(end).includes(parameters[0].text));
  return [
    repeated && mistake(repeated.span, "declaredTwice", repeated.text, report.lineOf(span)),
    type && !["int", "real"].includes(type.text) && mistake(type.span, "densityType", type.text),
    bound && mistake(bound.span, "supportReadsValue", name.text, parameters[0].text),
  ].filter((found) => typeof found === "object");
}

/** The family that a `~` line names. */
export function familyOf(model: Model, { distribution, span }: DrawStatement): Family {
  const name = distribution.callee.text;
  const statement = model.symbols.densities.get(name);
  if (!statement) {
    const builtIn = DISTRIBUTIONS.get(name);
    if (!builtIn) throw new Echo();
    return builtIn;
  }
  if (model.faulty.has(statement)) throw new Echo();
  const heading = {
    parameters: parameterNames(statement),
    discrete: statement.type?.text === "int",
  };
  const args = standIns(heading).map(scalarValue);
  const termOf = (body: Expression, what: string): Term => {
    const value = evaluateBody(model, { parameters: statement.parameters, body }, args, NO_INDICES);
    const term = scalarTerm(value, what, body.span);
    const hidden = [...term.variables].find(({ role }) => role !== "summary");
    if (hidden) throw mistake(body.span, "densityReadsModel", name, hidden.name);
    if (isNumber(term) && Number.isNaN(term.value)) throw mistake(body.span, "notANumber");
    return term;
  };
  const { support } = statement;
  return ownFamily({
    ...heading,
    name,
    line: model.report.lineOf(span),
    body: termOf(statement.body, "A log density"),
    low: support ? termOf(support.low, "A bound") : number(-Infinity),
    high: support ? termOf(support.high, "A bound") : number(Infinity),
  });
}
