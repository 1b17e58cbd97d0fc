const LAGGED = "Read an earlier row by its subscript, as in y[t-1].";

/** Functions of R, Stan and JAGS that are written another way here, and not just renamed. */
export const FOREIGN_FUNCTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    lag: LAGGED,
    L: LAGGED,
    diff: "Subtract the row before: y[t] - y[t-1].",
    c: "Write a vector in square brackets: [1, 2].",
    rep: "Write a vector over an index: [0 for k].",
    rep_vector: "Write a vector over an index: [0 for k].",
    matrix: "Write a matrix row by row: [[a, b], [c, d]].",
    ifelse: "Write if condition then a else b.",
    if_else: "Write if condition then a else b.",
    square: "Write x^2.",
    inv: "Write 1 / x, or inverse(A) for a matrix.",
    log10: "Write log(x) / log(10).",
    log2: "Write log(x) / log(2).",
  }),
);
