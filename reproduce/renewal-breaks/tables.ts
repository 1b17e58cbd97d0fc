import type { Tables } from "../study.js";
import { earthquakes, growth, probit } from "./applications.js";
import { copula, forecast, gaussian } from "./simulations.js";

export const TABLES: Tables = {
  "renewal-forecast": forecast,
  "renewal-gaussian": gaussian,
  "renewal-earthquakes": earthquakes,
  "renewal-copula": copula,
  "renewal-probit": probit,
  "renewal-growth": growth,
};
