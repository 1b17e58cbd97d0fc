/** The functions whose arguments are not plain values, each with the way that it is called. */
export const SPECIAL_FORMS = {
  hazard: "hazard(distribution, n)",
  root: "root(expression for x in low..high)",
} as const;

export const BUILT_IN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["inf", Infinity],
  ["pi", Math.PI],
]);

export const ROW_WORDS = ["first", "last", "before"];
