import { UserError } from "../base/user-error.js";
import type { ForecastSettings } from "./types.js";
import { checkWhole } from "../base/check-whole.js";

export const FORECAST_DEFAULTS = {
  draws: 4000,
  quantiles: [0.05, 0.25, 0.5, 0.75, 0.95],
  seed: 1,
} as const;

/** Fills in the defaults, and sorts the quantiles. */
export function checkedSettings(settings: ForecastSettings): Required<ForecastSettings> {
  const { draws = FORECAST_DEFAULTS.draws, seed = FORECAST_DEFAULTS.seed } = settings;
  const { quantiles = FORECAST_DEFAULTS.quantiles, given = {} } = settings;
  const { horizon = Object.keys(given).length > 0 ? 1 : undefined } = settings;
  if (horizon === undefined) {
    throw new UserError("A forecast needs --horizon.", "Say how many rows ahead: --horizon 8.");
  }
  checkWhole("horizon", horizon, 1);
  checkWhole("draws", draws, 1);
  checkWhole("seed", seed, 0);
  for (const probability of quantiles) {
    if (probability > 0 && probability < 1) continue;
    throw new UserError(
      `--quantiles cannot include ${probability}.`,
      "Give probabilities between 0 and 1, as in --quantiles 0.025,0.5,0.975.",
    );
  }
  return { horizon, given, draws, seed, quantiles: [...new Set(quantiles)].sort((a, b) => a - b) };
}
