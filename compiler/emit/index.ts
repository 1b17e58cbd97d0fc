import { refusingTooDeep } from "../depth.js";
import type { PlannedModel } from "../plan/plan.js";
import { HEADER, RUNTIME, writeProgram } from "./program.js";
import type { Routine } from "./unit.js";

/** The sampler as formatted TypeScript that imports only the runtime. */
export async function emitTypeScript(planned: PlannedModel): Promise<string> {
  const { typeScriptOf } = await import("./typescript.js");
  return refusingTooDeep(planned.description.name, () => typeScriptOf(planned));
}

function linesOf(
  { name, doc, parameters, statements }: Routine,
  inner: readonly Routine[] = [],
): string[] {
  const keyword = inner.length > 0 ? "export function" : "function";
  const header = `${keyword} ${name}(${Object.keys(parameters).join(", ")}) {`;
  return ["", `/** ${doc} */`, header, ...statements, ...inner.flatMap((one) => linesOf(one)), "}"];
}

/** The writer opens a block at the end of a line, and closes it at the start of one. */
function indented(lines: readonly string[]): string {
  let depth = 0;
  const indent = (line: string): string => {
    if (line.startsWith("}")) depth--;
    const text = line && "  ".repeat(depth) + line;
    if (line.endsWith("{")) depth++;
    return text;
  };
  return lines
    .flatMap((line) => line.split("\n"))
    .map((line) => indent(line.trim()))
    .join("\n");
}

/**
 * The same program without its types, ready to run. Loading ts-morph and Prettier would take longer
 * than all the rest of a compilation, so this does without them.
 */
export function emitJavaScript({ plan, description }: PlannedModel): string {
  const { imports, createSampler, inner } = refusingTooDeep(description.name, () =>
    writeProgram(plan, false),
  );
  return indented([
    HEADER,
    `import { ${imports.join(", ")} } from "${RUNTIME}";`,
    ...linesOf(createSampler, inner),
    `\nexport const description = ${JSON.stringify(description)};\n`,
  ]);
}
