export {
  DecisionNormal,
  logDecision,
  logLogitDecision,
  logProbitDecision,
  stickWeight,
} from "./decisions.js";
export { StickFilter } from "./stick-filter.js";
