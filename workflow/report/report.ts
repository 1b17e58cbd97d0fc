import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { BUILD } from "../base/build.js";
import { comparisonHeading } from "../compare/format.js";
import { writeText } from "../inputs/files.js";
import { ENTRIES } from "../folder/manifest.js";
import { methodLine } from "../summary/format.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { requireOneSeries } from "./comparison/columns.js";
import { comparisonContext, comparisonTitle } from "./comparison/read.js";
import { runContext } from "./context.js";
import { pageOf } from "./html.js";
import { COMPARISON_SECTIONS, RUN_SECTIONS } from "./sections.js";
import type { Report, Section, SectionBuilder, SectionId } from "./types.js";

export interface ReportOptions {
  /** The page's path; by default `report.html` in the folder. */
  out?: string;
}

export interface WrittenReport {
  file: string;
  bytes: number;
  /** The titles of the sections that were drawn. */
  sections: string[];
  /** Why each of the others could not be. */
  warnings: string[];
}

export async function writeReport(
  folder: string,
  { out: file = join(folder, ENTRIES.report) }: ReportOptions = {},
): Promise<WrittenReport> {
  if (!/\.html?$/i.test(file)) {
    throw new UserError(
      `The report is a web page, and ${file} does not end in .html.`,
      "Name a file such as report.html. Each figure on the page can be saved as SVG.",
    );
  }
  const report = await buildReport(folder);
  const page = pageOf(report);
  writeText(file, page);
  return {
    file,
    bytes: Buffer.byteLength(page),
    sections: report.sections.flatMap((each) => ("data" in each ? each.title : [])),
    warnings: report.sections.flatMap((each) =>
      "problem" in each ? `"${each.title}" is left out. ${each.problem}` : [],
    ),
  };
}

/** Of a run's folder or a comparison's. */
export async function buildReport(folder: string): Promise<Report> {
  const { version } = BUILD;
  if (existsSync(join(folder, "comparison.json"))) {
    requireOneSeries(folder);
    const context = comparisonContext(folder);
    const sections = await buildSections(COMPARISON_SECTIONS, context);
    return {
      title: comparisonTitle(context.ranking),
      subtitle: comparisonHeading(context.ranking),
      origin: `${madeFrom("comparison", folder)}. It does not follow later changes.`,
      version,
      sections,
    };
  }
  const context = runContext(folder);
  const { model, data, rows, first_row, last_row } = context.summary;
  const title = rows === 0 ? model : `${model} on ${data}`;
  const span = rows === 0 ? "No data" : `${plural(rows, "row")}, ${first_row} to ${last_row}`;
  const subtitle = `${span} · ${methodLine(context.summary)}`;
  const sections = await buildSections(RUN_SECTIONS, context);
  const { updated } = context.summary;
  const update = updated ? `an update to ${updated.last_row}` : "no update";
  const forecast = sections.some(({ id }) => id === "forecast") ? "a forecast" : "no forecast";
  const origin =
    `${madeFrom("run", folder)}, which then had the fit above, ${update} and ${forecast}. ` +
    "After lengthening, updating or forecasting it, run stickle report again.";
  return { title, subtitle, origin, version, sections };
}

/** Without the folder's path, since the page may be shared. */
function madeFrom(kind: string, folder: string): string {
  const [day, time] = new Date().toISOString().split("T");
  return `Made on ${day} at ${time.slice(0, 5)} UTC from the ${kind} "${basename(resolve(folder))}"`;
}

async function buildSections<Context>(
  builders: Record<string, SectionBuilder<Context>>,
  context: Context,
): Promise<Section[]> {
  const sections: Section[] = [];
  for (const [name, { title, build, titleOf }] of Object.entries(builders)) {
    const id = name as SectionId;
    try {
      const data = await build(context);
      if (data !== undefined) sections.push({ id, title: titleOf?.(data) ?? title, data });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      sections.push({ id, title, problem: error.message.replaceAll("\n", " ") });
    }
  }
  return sections;
}
