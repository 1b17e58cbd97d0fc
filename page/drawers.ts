import type { SectionData, SectionId } from "../workflow/report/types.js";
import { drawInForce, drawPaths } from "./sections/estimates.js";
import { drawSeries } from "./sections/series.js";
import { drawVerdict } from "./sections/verdict.js";

/** What draws each section of workflow/report/sections.ts. */
export const DRAWERS: { [Id in SectionId]: (data: SectionData<Id>) => Node | Node[] } = {
  verdict: drawVerdict,
  series: drawSeries,
  inForce: drawInForce,
  paths: drawPaths,
};
