import { sum } from "../diagnostics/estimates.js";
import { formatForecast } from "../forecast/format.js";
import { paragraph, percent, plural, table, warningLines } from "../base/text.js";
import { largest } from "../diagnostics/select.js";
import type { FilteredRow, Update } from "./update.js";

const MOST_ROWS = 20;
const MOST_REGIMES = 6;
const LEAST_PROBABILITY = 0.0005;

interface Column {
  heading: string;
  cell(row: FilteredRow): string;
}

/** An update as text for a terminal. */
export function formatUpdate(update: Update): string {
  const { model, rows, filtered, log_predictive, mcse, sweeps, forecast, warnings } = update;
  const last = `${update.row_heading === "row" ? "row " : ""}${update.last_row}`;
  if (filtered.length === 0)
    return `No new rows: the run already holds ${plural(rows, "row")}, to ${last}. Nothing was changed.`;
  const error = mcse === null ? "" : ` (Monte Carlo error ${mcse.toFixed(3)})`;
  const sections = [
    [
      ...paragraph(
        `${model}: took in ${plural(filtered.length, "row")}, with ${plural(sweeps, "sweep")}. ` +
          `The run now holds ${plural(rows, "row")}, to ${last}.`,
      ),
      `Log predictive density: ${log_predictive.toFixed(3)}${error}`,
    ],
    filteredTable(update),
    forecast ? [formatForecast(forecast).trimEnd()] : [],
    ...warnings.map(warningLines),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

function filteredTable({ filtered, row_heading }: Update): string[] {
  const shown = filtered.slice(-MOST_ROWS);
  const tracks = Object.keys(shown[0].regimes);
  const columns: Column[] = [
    ...(shown[0].sequence === undefined
      ? []
      : [{ heading: "sequence", cell: ({ sequence }: FilteredRow) => sequence ?? "" }]),
    { heading: row_heading, cell: ({ date }) => date },
    { heading: "log density", cell: ({ log_predictive }) => log_predictive.toFixed(3) },
    ...tracks.flatMap((track) => regimeColumns(track, shown, tracks.length > 1)),
  ];
  const isAbridged =
    shown.length < filtered.length ||
    tracks.some(
      (track) =>
        likeliest(track, shown).length < Object.keys(shown[0].regimes[track].probabilities).length,
    );
  const hasOther = columns.some(({ heading }) => /(^|: )other$/.test(heading));
  return [
    `Given the rows up to each${tracks.length > 0 ? ", with the summary's regime numbers" : ""}:`,
    ...table([
      columns.map(({ heading }) => heading),
      ...shown.map((row) => columns.map(({ cell }) => cell(row))),
    ]),
    ...(hasOther
      ? ["Other is a new regime, or one too rare to have a number in the summary."]
      : []),
    ...(isAbridged ? ["filtered.csv and --json give every row and regime."] : []),
  ];
}

/** In their own order. A few regimes are all shown, however unlikely. */
function likeliest(track: string, rows: readonly FilteredRow[]): string[] {
  const names = Object.keys(rows[0].regimes[track].probabilities);
  if (names.length <= MOST_REGIMES) return names;
  const total = (name: string): number =>
    sum(rows.map(({ regimes }) => regimes[track].probabilities[name]));
  const likely = names.filter((name) => total(name) >= LEAST_PROBABILITY);
  return largest(likely, total, MOST_REGIMES);
}

function regimeColumns(
  track: string,
  rows: readonly FilteredRow[],
  isOneOfSeveral: boolean,
): Column[] {
  const prefix = isOneOfSeveral ? `${track}: ` : "";
  return [
    ...likeliest(track, rows).map((name): Column => ({
      heading: prefix + (isOneOfSeveral || name === "other" ? name : `regime ${name}`),
      cell: ({ regimes }) => percent(regimes[track].probabilities[name]),
    })),
    { heading: `${prefix}change`, cell: ({ regimes }) => percent(regimes[track].change) },
  ];
}
