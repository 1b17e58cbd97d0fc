/** The functions whose arguments are not plain values, each with the way that it is called. */
export const SPECIAL_FORMS = {
  hazard: "hazard(distribution, n)",
  root: "root(expression for x in low..high)",
} as const;
