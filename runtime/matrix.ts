// What generated code needs for matrices that are computed whole.
export { wishartLogNormaliser } from "./distributions/wishart.js";
export { logDeterminantFromCholesky } from "./math/cholesky.js";
export { Eigen } from "./math/eigen.js";
export { blockDiagonal, congruence, product, traceOfProduct } from "./math/products.js";
export { Metropolis } from "./kernels/generic/metropolis.js";
export { DataWatch, RowTable, RunningSums } from "./state/tables.js";
