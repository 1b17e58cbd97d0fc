import type { Domain, Draft } from "./draft.js";

/** Formulas in a cell Y and its lag L that take each domain onto itself, so any of its laws suits. */
const TRANSFORMS: Partial<Record<Domain, string[]>> = {
  real: ["Y - L", "(1 - Y) / 2", "Y * (2 + tanh(L))"],
  vector: ["Y - L", "2 * Y + 1"],
  positive: ["sqrt(Y)", "expm1(Y)", "Y^2", "Y * (1 + L)"],
  unit: ["1 - Y", "exp(2 * log(Y))"],
};

/** The model with, at times, a transform on the left of a line for data. */
export function withTransforms(draft: Draft, source: string): string {
  const { choices, columns, t } = draft;
  const transformed = (line: string): string => {
    const column = columns.find(({ name }) => line.startsWith(`${name}[${t}] ~`));
    const formulas = column && TRANSFORMS[column.domain];
    if (!formulas || !choices.chance(0.2)) return line;
    // A gap starts at the value before it, which a lag can carry out of a bounded support.
    const isBounded = / in \(|Uniform/.test(line);
    const formula = choices.among(formulas.filter((one) => !isBounded || !one.includes("L")));
    const cell = `${column.name}[${t}]`;
    const left = formula.replace(/[YL]/g, (mark) =>
      mark === "Y" ? cell : `${column.name}[${t}-1]`,
    );
    return left + line.slice(cell.length);
  };
  return source.split("\n").map(transformed).join("\n");
}
