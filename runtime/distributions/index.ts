export { Beta, Uniform } from "./bounded.js";
export { drawCategory, drawCategoryFromLogs } from "./category.js";
export * from "./discrete.js";
export type { ScalarFamily } from "./family.js";
export { discreteHazard } from "./hazard.js";
export { drawBetween } from "./interval-draw.js";
export { logMass } from "./interval-mass.js";
export { LogitBeta } from "./logit-beta.js";
export {
  NormalByCovariance,
  NormalByPrecision,
  completeNormal,
  observedNormalLogDensity,
} from "./multivariate-normal.js";
export {
  StudentTVector,
  completeStudent,
  observedStudentLogDensity,
  whitenedSquare,
} from "./multivariate-student.js";
export { drawNormalBetween, normalLogMass } from "./normal-interval.js";
export * from "./positive.js";
export { LaplaceScale, StudentScale } from "./scale-mixtures.js";
export * from "./symmetric.js";
export { Dirichlet, splitWeight } from "./weights.js";
export { InverseWishart, Wishart } from "./wishart.js";
