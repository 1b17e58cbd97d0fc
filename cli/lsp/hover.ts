import type { ExplainedStep } from "../../compiler/api.js";
import { usageOf } from "../../compiler/check/arguments.js";
import type { Parameter } from "../../compiler/distributions/family.js";
import type { Inspection, NameFacts } from "../../compiler/inspect.js";
import { listOf } from "../../compiler/messages/index.js";
import { type Outline, type Place, distributionAround, nameOf, namespaceAt } from "./outline.js";
import { FUNCTION_USAGES, familyAt } from "./signatures.js";

const HEADINGS: Record<NameFacts["role"], string> = {
  constant: "Constant. Value",
  index: "Index. Size",
  data: "Modelled data. Shape",
  covariate: "Data, taken as given. Shape",
  drawn: "Drawn. Shape",
  defined: "Defined by a formula. Shape",
};

const code = (text: string): string => `\`\`\`stickle\n${text}\n\`\`\``;
const escaped = (text: string): string => text.replace(/[\\*_[\]<]/g, "\\$&");

/** Markdown about the word at a place. The model is compiled only if the word needs that. */
export async function hoverAt(
  outline: Outline,
  place: Place,
  inspect: () => Promise<Inspection | undefined>,
): Promise<string | undefined> {
  const name = nameOf(place.statement[place.at]);
  const namespace = namespaceAt(place);
  if (namespace === "distribution") return describeDistribution(outline, place);
  if (!namespace) {
    const callee = distributionAround(place);
    return callee && describeDistribution(outline, callee);
  }
  const declared = outline.resolve(place);
  if (declared.length === 0) {
    const usage = namespace === "function" ? FUNCTION_USAGES.get(name) : undefined;
    return usage && code(usage);
  }
  const [first] = declared;
  if (outline.isLocal(first)) return `${code(name)}\n\nThis line's own ${first.kind}.`;
  const lines = code(declared.map((one) => outline.textOf(one)).join("\n"));
  const facts = namespace === "value" ? (await inspect())?.names.get(name) : undefined;
  return [lines, ...(facts ? describeFacts(name, facts) : [])].join("\n\n");
}

function describeFacts(name: string, { role, shape, steps }: NameFacts): string[] {
  const heading = `${HEADINGS[role]}: ${escaped(shape)}.`;
  if (!steps)
    return role === "drawn"
      ? [heading, "Its kernel is chosen once the model has no mistakes."]
      : [heading];
  const without = steps.filter(
    ({ variables, integrated_out }) => integrated_out.includes(name) && !variables.includes(name),
  );
  const items = new Set(steps.filter((step) => !without.includes(step)).map(describeStep));
  const others = [...new Set(without.flatMap(({ variables }) => variables))];
  if (others.length > 0) items.add(`- Integrated out in steps for ${escaped(listOf(others))}`);
  return items.size > 0 ? [heading, [...items].join("\n")] : [heading];
}

function describeStep(step: ExplainedStep): string {
  const { variables, kernel, conjugate_pair, reason, integrated_out } = step;
  const details = [
    conjugate_pair && `Conjugate pair: ${conjugate_pair}`,
    reason && `Why: ${reason}`,
    integrated_out.length > 0 && `Integrated out: ${listOf(integrated_out)}`,
  ];
  return [
    `- Kernel for ${escaped(listOf(variables))}: **${escaped(kernel)}**`,
    ...details.flatMap((detail) => (detail ? [`  - ${escaped(detail)}`] : [])),
  ].join("\n");
}

function describeDistribution(outline: Outline, place: Place): string | undefined {
  const family = familyAt(outline, place);
  if (!family) return undefined;
  const [own] = outline.resolve(place);
  return [
    code(usageOf(nameOf(place.statement[place.at]), family)),
    own ? code(outline.textOf(own)) : family.parameters.map(describeParameter).join("\n"),
  ].join("\n\n");
}

function describeParameter({ names, positional, valid }: Parameter): string {
  const spellings = names.map((name) => `\`${name}\``);
  const ends =
    valid && [valid.low, valid.high].map((end) => String(end).replace("Infinity", "inf"));
  return [
    `- ${names.length > 1 ? "One of " : ""}${listOf(spellings, "or")}`,
    positional ? "by position or by name" : "by name",
    ...(ends ? [`between ${ends[0]} and ${ends[1]}`] : []),
  ].join(", ");
}
