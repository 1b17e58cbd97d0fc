import type { SectionData, SectionId } from "../workflow/report/types.js";
import { drawVerdict } from "./sections/verdict.js";

/** What draws each section of workflow/report/sections.ts. */
export const DRAWERS: { [Id in SectionId]: (data: SectionData<Id>) => Node | Node[] } = {
  verdict: drawVerdict,
};
