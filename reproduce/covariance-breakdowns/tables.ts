import type { Tables } from "../study.js";
import { estimates, scores } from "./application.js";
import { simulation } from "./simulation.js";

export const TABLES: Tables = {
  "breakdowns-simulation": simulation,
  "breakdowns-estimates": estimates,
  "breakdowns-scores": scores,
};
