import type { Call, Expression, Name } from "../../grammar/index.js";
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import type { Family, Parameter } from "../distributions/family.js";
import { listOf } from "../messages/index.js";
import { type Mistake, mistake } from "../mistakes.js";

function wordingOf({ names, positional }: Parameter): string {
  return positional ? names[0] : names.map((name) => `${name}:`).join(" | ");
}

/** As in `Gamma(shape:, rate: | scale:)`. */
export function usageOf(name: string, { parameters }: Pick<Family, "parameters">): string {
  return `${name}(${parameters.map(wordingOf).join(", ")})`;
}

export function describeArgument(family: string, name: string): string {
  return `The ${name.length === 1 ? `parameter ${name}` : name} of ${family}`;
}

/** The scale that gives a standard deviation of `s`, where renaming `sd:` would change the model. */
const SCALES_OF_SD = { StudentT: "s * sqrt((df - 2) / df)", Laplace: "s / sqrt(2)" };

function isBuiltIn(family: Pick<Family, "parameters">, name: string): boolean {
  return family.parameters === DISTRIBUTIONS.get(name)?.parameters;
}

function unknownArgument(name: string, family: Pick<Family, "parameters">, label: Name): Mistake {
  const [, scale] = Object.entries(SCALES_OF_SD).find(([one]) => isBuiltIn(family, one)) ?? [];
  return scale && ["sd", "var"].includes(label.text)
    ? mistake(label.span, "spreadIsNotScale", name, label.text, scale)
    : mistake(label.span, "unknownArgument", name, label.text, usageOf(name, family));
}

/** Pairs a distribution's arguments with its parameters, by the spelling that the user chose. */
export function matchArguments(
  call: Call,
  family: Pick<Family, "parameters">,
): { given: Map<string, Expression>; mistakes: Mistake[] } {
  const name = call.callee.text;
  const usage = usageOf(name, family);
  const given = new Map<string, Expression>();
  const mistakes: Mistake[] = [];
  const open = new Set(family.parameters);

  // Naming each in the order given would make Stan's degrees of freedom the location.
  if (
    isBuiltIn(family, "StudentT") &&
    call.args.length === 3 &&
    call.args.every(({ label }) => !label)
  )
    return { given, mistakes: [mistake(call.span, "degreesComeSecond", name)] };
  for (const { label, value } of call.args) {
    if (!label) continue;
    const parameter = family.parameters.find(({ names }) => names.includes(label.text));
    if (!parameter) mistakes.push(unknownArgument(name, family, label));
    else if (open.delete(parameter)) given.set(label.text, value);
    else mistakes.push(mistake(label.span, "surplusArgument", name, usage));
  }
  for (const { label, value } of call.args) {
    if (label) continue;
    const [parameter] = open;
    if (!open.delete(parameter)) mistakes.push(mistake(value.span, "surplusArgument", name, usage));
    else if (parameter.positional) given.set(parameter.names[0], value);
    else mistakes.push(mistake(value.span, "argumentNeedsName", name, [...parameter.names]));
  }
  if (mistakes.length === 0 && open.size > 0) {
    const wanted = [...open].map(({ names }) => `its ${listOf(names, "or")}`).join(", and ");
    mistakes.push(mistake(call.span, "missingArgument", name, wanted, usage));
  }
  return { given, mistakes };
}
