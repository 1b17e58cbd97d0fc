import { buildFans } from "./checks/fans.js";
import { buildModel } from "./checks/model.js";
import { buildPredictive } from "./checks/predictive.js";
import { buildPriors } from "./checks/priors.js";
import { buildTraces } from "./checks/traces.js";
import { buildInForce, buildPaths } from "./estimates.js";
import { buildSeries, titleOfSeries } from "./series.js";
import { buildCalibration } from "./comparison/calibration.js";
import { buildGaps } from "./comparison/gaps.js";
import type { ComparisonContext } from "./comparison/read.js";
import { buildRerun } from "./comparison/rerun.js";
import { buildRanking, buildStanding } from "./comparison/standing.js";
import type { RunContext } from "./context.js";
import { buildRegimeCounts } from "./regimes/counts.js";
import { buildDensities } from "./regimes/density.js";
import { buildMultiples } from "./regimes/multiples.js";
import { buildPanels } from "./regimes/panels.js";
import { buildScatters } from "./regimes/scatter.js";
import { buildSharing } from "./regimes/sharing.js";
import { buildRegimeTables } from "./regimes/table.js";
import { buildTransitions } from "./regimes/transitions.js";
import type { SectionBuilder } from "./types.js";
import { buildVerdict } from "./verdict.js";

/** In the order of the page. Each has a drawer of the same name in page/drawers.ts. */
export const RUN_SECTIONS = {
  verdict: { title: "Convergence", build: buildVerdict },

  // The data, and what was inferred along the rows.
  multiples: { title: "The columns", build: buildMultiples },
  series: { title: "The series", build: buildSeries, titleOf: titleOfSeries },
  inForce: { title: "Parameters in force", build: buildInForce },
  paths: { title: "Latent paths", build: buildPaths },

  // The regimes.
  panel: { title: "The panel", build: buildPanels },
  density: { title: "Density", build: buildDensities },
  scatter: { title: "Scatter plot", build: buildScatters },
  regimes: { title: "Regimes", build: buildRegimeTables },
  transitions: { title: "Transitions", build: buildTransitions },
  counts: { title: "Number in use", build: buildRegimeCounts },
  sharing: { title: "Rows that go together", build: buildSharing },

  // Checks of the sampler and the model, and the forecast.
  traces: { title: "Chains", build: buildTraces },
  priors: { title: "Prior and posterior", build: buildPriors },
  predictive: { title: "Predictive check", build: buildPredictive },
  forecast: { title: "Forecast", build: buildFans },

  // What was run.
  model: { title: "Model", build: buildModel },
} satisfies Record<string, SectionBuilder<RunContext>>;

export const COMPARISON_SECTIONS = {
  standing: { title: "Verdict", build: buildStanding },
  ranking: { title: "Ranking", build: buildRanking },
  gaps: { title: "Scores over time", build: buildGaps },
  calibration: { title: "Calibration", build: buildCalibration },
  rerun: { title: "Command", build: buildRerun },
} satisfies Record<string, SectionBuilder<ComparisonContext>>;
