export type { Check, CheckOptions, CheckStatus } from "./check.js";
export { runChecks, type SamplerFactory } from "./checks.js";
export { conditionalCheck } from "./conditional.js";
export { jointCheck } from "./joint.js";
