import { TABLES as breakVar } from "./break-var/tables.js";
import { TABLES as covarianceBreakdowns } from "./covariance-breakdowns/tables.js";
import { TABLES as covariateHmm } from "./covariate-hmm/tables.js";
import { TABLES as densityRegression } from "./density-regression/tables.js";
import { TABLES as doubleChainVar } from "./double-chain-var/tables.js";
import { TABLES as durations } from "./durations/tables.js";
import { TABLES as garchBreaks } from "./garch-breaks/tables.js";
import { TABLES as hdpFlow } from "./hdp-flow/tables.js";
import { TABLES as heavyTails } from "./heavy-tails/tables.js";
import { TABLES as hierarchicalBreaks } from "./hierarchical-breaks/tables.js";
import { TABLES as higherOrder } from "./higher-order/tables.js";
import { TABLES as imputation } from "./imputation/tables.js";
import { TABLES as infiniteArma } from "./infinite-arma/tables.js";
import { TABLES as latentPaths } from "./latent-paths/tables.js";
import { TABLES as leadingIndex } from "./leading-index/tables.js";
import { TABLES as localTransitions } from "./local-transitions/tables.js";
import { TABLES as map } from "./map/tables.js";
import { TABLES as parameterChange } from "./parameter-change/tables.js";
import { TABLES as pooling } from "./pooling/tables.js";
import { TABLES as rateDecisions } from "./rate-decisions/tables.js";
import { TABLES as realizedCovariance } from "./realized-covariance/tables.js";
import { TABLES as renewalBreaks } from "./renewal-breaks/tables.js";
import { TABLES as shortRate } from "./short-rate/tables.js";
import { TABLES as smoothedHdp } from "./smoothed-hdp/tables.js";
import { TABLES as stochasticVolatility } from "./stochastic-volatility/tables.js";
import { TABLES as switchingArma } from "./switching-arma/tables.js";
import type { Tables } from "./study.js";

/** By the name of a page of docs/gallery/, which is also that of its folder here. */
export const PAGES: Record<string, Tables> = {
  "break-var": breakVar,
  "covariance-breakdowns": covarianceBreakdowns,
  "covariate-hmm": covariateHmm,
  "density-regression": densityRegression,
  "double-chain-var": doubleChainVar,
  durations,
  "garch-breaks": garchBreaks,
  "hdp-flow": hdpFlow,
  "heavy-tails": heavyTails,
  "hierarchical-breaks": hierarchicalBreaks,
  "higher-order": higherOrder,
  imputation,
  "infinite-arma": infiniteArma,
  "latent-paths": latentPaths,
  "leading-index": leadingIndex,
  "local-transitions": localTransitions,
  map,
  "parameter-change": parameterChange,
  pooling,
  "rate-decisions": rateDecisions,
  "realized-covariance": realizedCovariance,
  "renewal-breaks": renewalBreaks,
  "short-rate": shortRate,
  "smoothed-hdp": smoothedHdp,
  "stochastic-volatility": stochasticVolatility,
  "switching-arma": switchingArma,
};
