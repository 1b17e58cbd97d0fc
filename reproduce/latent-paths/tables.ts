import type { Tables } from "../study.js";
import { inflation, loneJump } from "./in-mean.js";
import { estimates, recovery } from "./tilt.js";

export const TABLES: Tables = {
  "in-mean-inflation": inflation,
  "in-mean-lone-jump": loneJump,
  "tilt-estimates": estimates,
  "tilt-recovery": recovery,
};
