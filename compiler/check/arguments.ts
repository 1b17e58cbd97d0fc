import type { Call, Expression } from "../../grammar/index.js";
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

  for (const { label, value } of call.args) {
    if (!label) continue;
    const parameter = family.parameters.find(({ names }) => names.includes(label.text));
    if (!parameter) mistakes.push(mistake(label.span, "unknownArgument", name, label.text, usage));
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
