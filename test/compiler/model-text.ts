import { planModel } from "../../compiler/index.js";

const SHORTHAND = {
  ROWS: "index t in rows\ndata y[t]",
  FINITE: "index k in 1..2",
  UNBOUNDED: "index k in 1..",
  CHAIN: "index k in 1..2\nP[k] ~ Dirichlet(1) over k\ns[t] ~ Categorical(P[s[t-1]])",
};

/** A model from statements joined by semicolons, with the usual declarations by name. */
export function modelText(statements) {
  return statements
    .split(/[;\n]/)
    .map((statement) => SHORTHAND[statement.trim()] ?? statement.trim())
    .join("\n");
}

export function planOf(statements, options = {}) {
  return planModel(modelText(statements), { name: "model", ...options });
}
