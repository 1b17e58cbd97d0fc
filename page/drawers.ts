import type { SectionData, SectionId } from "../workflow/report/types.js";
import { drawInForce, drawPaths } from "./sections/estimates.js";
import { drawSeries } from "./sections/series.js";
import { drawFans } from "./checks/fans.js";
import { drawModel } from "./checks/model.js";
import { drawPredictive } from "./checks/predictive.js";
import { drawPriors } from "./checks/priors.js";
import { drawTraces } from "./checks/traces.js";
import { drawCalibration } from "./sections/comparison/calibration.js";
import { drawGaps } from "./sections/comparison/gaps.js";
import { drawRanking, drawStanding } from "./sections/comparison/ranking.js";
import { drawRerun } from "./sections/comparison/rerun.js";
import { drawDensities, drawScatters } from "./sections/mixtures.js";
import { drawMultiples } from "./sections/multiples.js";
import { drawPanels } from "./sections/panels.js";
import { drawRegimeCounts, drawRegimeTables, drawTransitions } from "./sections/regimes.js";
import { drawSharing } from "./sections/sharing.js";
import { drawVerdict } from "./sections/verdict.js";

/** What draws each section of workflow/report/sections.ts. */
export const DRAWERS: { [Id in SectionId]: (data: SectionData<Id>) => Node | Node[] } = {
  standing: drawStanding,
  ranking: drawRanking,
  gaps: drawGaps,
  calibration: drawCalibration,
  rerun: drawRerun,
  verdict: drawVerdict,
  series: drawSeries,
  inForce: drawInForce,
  paths: drawPaths,
  traces: drawTraces,
  priors: drawPriors,
  predictive: drawPredictive,
  forecast: drawFans,
  model: drawModel,
  multiples: drawMultiples,
  panel: drawPanels,
  density: drawDensities,
  scatter: drawScatters,
  regimes: drawRegimeTables,
  transitions: drawTransitions,
  counts: drawRegimeCounts,
  sharing: drawSharing,
};
