import type { Tables } from "../study.js";
import { effort, refits, scores } from "./backtests.js";
import { independent } from "./independent.js";

export const TABLES: Tables = {
  "short-rate-scores": scores,
  "short-rate-independent": independent,
  "short-rate-effort": effort,
  "short-rate-refits": refits,
};
