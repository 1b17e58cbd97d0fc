import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { fit, type FitOptions } from "../../../../index.js";
import { runContext, type RunContext } from "../../../../workflow/report/context.js";

export async function fitted(
  root: string,
  lines: string[],
  data: Record<string, number[]>,
  options: FitOptions = {},
): Promise<RunContext> {
  const text = ["index t in rows", ...lines].join("\n");
  const out = mkdtempSync(join(root, "run-"));
  await fit({ text }, data, { chains: 1, warmup: 50, draws: 250, out, ...options });
  return runContext(out);
}
