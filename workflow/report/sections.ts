import { buildFans } from "./checks/fans.js";
import { buildModel } from "./checks/model.js";
import { buildPredictive } from "./checks/predictive.js";
import { buildPriors } from "./checks/priors.js";
import { buildTraces } from "./checks/traces.js";
import type { ComparisonContext, RunContext } from "./context.js";
import { buildInForce, buildPaths } from "./estimates.js";
import { buildSeries } from "./series.js";
import type { SectionBuilder } from "./types.js";
import { buildVerdict } from "./verdict.js";

/** In the order of the page. Each has a drawer of the same name in page/drawers.ts. */
export const RUN_SECTIONS = {
  verdict: { title: "Convergence", build: buildVerdict },

  // The data, and what was inferred along the rows.
  series: { title: "The series", build: buildSeries },
  inForce: { title: "Parameters in force", build: buildInForce },
  paths: { title: "Latent paths", build: buildPaths },

  // The regimes.

  // Checks of the sampler and the model, and the forecast.
  traces: { title: "Chains", build: buildTraces },
  priors: { title: "Prior and posterior", build: buildPriors },
  predictive: { title: "Predictive check", build: buildPredictive },
  forecast: { title: "Forecast", build: buildFans },

  // What was run.
  model: { title: "Model", build: buildModel },
} satisfies Record<string, SectionBuilder<RunContext>>;

export const COMPARISON_SECTIONS = {} satisfies Record<string, SectionBuilder<ComparisonContext>>;
