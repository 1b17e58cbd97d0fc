export {
  cholesky,
  inverseFromCholesky,
  logDeterminantFromCholesky,
  solveLower,
  solveLowerTransposed,
} from "./cholesky.js";
export { logAddExp, logistic, logit, softplus, xLogY } from "./elementary.js";
export { determinant, inverse } from "./elimination.js";
export { logBeta, logGamma, logRising } from "./gamma.js";
export { logBetaLower, logBetaUpper, logGammaLower, logGammaUpper } from "./incomplete.js";
export { normalCdf, normalLogCdf, normalQuantile } from "./normal.js";
export { covariance, summarise, type SummaryKind } from "./summaries.js";
export { stationary } from "./stationary.js";
export { quadraticForm } from "./quadratic-form.js";
