import { readFileSync } from "node:fs";

export const BUNDLED = readFileSync("models/mixtures/smoothed-hdp.stk", "utf8");

/** The bundled model with some lines replaced, each found by how it starts. */
export function smoothedWith(lines: Record<string, string>): string {
  return BUNDLED.split("\n")
    .map((line) => Object.entries(lines).find(([start]) => line.startsWith(start))?.[1] ?? line)
    .join("\n");
}

/** Two labels with uniform sticks, and no floor. */
export const UNIFORM = smoothedWith({
  "index t": "",
  gamma: "",
  alpha: "alpha = 2",
  "u[k]": "u[k] = 0.5",
})
  .replace("normalize(max(w[j-1], 1e-5))", "w[j-1]")
  .replace("const B = 3", "const B = 0.5");
