import type { SeriesDescription } from "../../../runtime/description.js";
import { quantile } from "../../diagnostics/estimates.js";
import { requireRowOrder } from "../../sequential/row-order.js";
import { percent, plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import type { RunContext } from "../context.js";
import { rounded } from "../thin.js";
import { columnsOf } from "./columns.js";
import { visitDraws, wholeDraws } from "./draws.js";
import {
  labelVariables,
  likeliest,
  memberships,
  nameOfRegime,
  inRegimeOrder,
  NO_REGIME,
} from "./labels.js";

const REPLICATES = 400_000;
const COSTLY_REPLICATES = 10_000;
const MOST_DRAWS = 1024;
/** Rows times draws, since each draw is restored whole. */
const MOST_WORK = 2e7;
const CELLS = 200;
const COSTLY_CELLS = 50;
const [FEWEST_BARS, MOST_BARS] = [12, 80];
/** The axis leaves out at most this share at each end, and only of many rows. */
const TAIL = 0.001;

export interface Density {
  label: string;
  caption: string;
  /** Whether the values lie on a lattice, and the curve is drawn as points. */
  isDiscrete: boolean;
  /** The histogram of the data, stacked by likeliest cluster where the rows have one. */
  bars: { from: number; to: number; low: number; high: number; regime?: string }[];
  regimes: string[];
  x: number[];
  density: number[];
}

/** Equal cells from `start`. */
interface Grid {
  start: number;
  step: number;
  cells: number;
}

export async function buildDensities(context: RunContext): Promise<Density[] | undefined> {
  const mixtures = labelVariables(context).filter(({ summary }) => summary.kind === "mixture");
  if (mixtures.length === 0) return undefined;
  const byRows = mixtures.find(({ shape }) => shape === "path");
  const shares = byRows ? memberships(context, byRows.name) : new Map();
  const figures: Density[] = [];
  for (const series of context.description.series) {
    if (series.modelled && (series.type === "real" || series.type === "int"))
      figures.push(...(await densityOf(context, series, shares)));
  }
  return figures.length > 0 ? figures : undefined;
}

async function densityOf(
  context: RunContext,
  series: SeriesDescription,
  shares: Map<number, Float64Array>,
): Promise<Density[]> {
  const [column] = columnsOf(context.dataset, series);
  const values = column.values();
  const rows = context.modelledRows.filter((row) => Number.isFinite(values[row]));
  const sorted = Float64Array.from(rows, (row) => values[row]).sort();
  if (!(sorted[0] < sorted[rows.length - 1])) return [];
  const lattice = series.type === "int" ? 1 : series.rounded;
  const bins = binsFor(sorted, lattice);
  const pieces = lattice ? 1 : Math.ceil((isCostly(context) ? COSTLY_CELLS : CELLS) / bins.cells);
  const fine = { start: bins.start, step: bins.step / pieces, cells: bins.cells * pieces };
  const { counts, made, tried, remark } = await replicate(context, series.name, rows, fine);
  const heights = lattice ? counts : smoothed(smoothed(counts));
  // Below the least value that can occur, as -1 is for a count, there is nothing to draw.
  const first = heights.findIndex((height) => height > 0);

  const { bars, regimes, outside } = histogram(values, rows, bins, shares);
  const lost = 1 - made / tried;
  const caption = [
    `The line is the density of a row drawn afresh from the fitted model, averaged over the rows; it comes from ${plural(made, "simulated value")}.`,
    context.summary.map && "It takes the point estimate as known.",
    outside > 0 && `The axis leaves out ${plural(outside, "extreme row")}.`,
    lost > 0.001 && `Another ${percent(lost)} left the model's support.`,
  ];
  return [
    {
      label: column.label,
      caption: caption.filter(Boolean).join(" ") + remark,
      isDiscrete: lattice !== undefined,
      bars,
      regimes,
      x: rounded(heights.map((_, cell) => fine.start + (cell + 0.5) * fine.step).slice(first)),
      density: rounded(heights.map((count) => count / made / fine.step).slice(first)),
    },
  ];
}

/** Half as wide as Freedman and Diaconis (1981) have them, since their rule hides a mixture's modes. */
function binsFor(sorted: Float64Array, lattice: number | undefined): Grid {
  const cut = Math.floor(TAIL * sorted.length);
  const isCut = sorted[cut] < sorted[sorted.length - 1 - cut];
  const [least, greatest] = isCut
    ? [sorted[cut], sorted.at(-1 - cut)!]
    : [sorted[0], sorted.at(-1)!];
  const range = greatest - least;
  const usual = (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / Math.cbrt(sorted.length);
  const width = Math.min(range / FEWEST_BARS, Math.max(range / MOST_BARS, usual));
  const unit = lattice ?? 10 ** Math.floor(Math.log10(width)) / 2;
  const step = unit * Math.max(1, Math.round(width / unit));
  const margin = Math.ceil((0.08 * range) / step);
  const first = Math.floor(least / step) - margin;
  const cells = Math.floor(greatest / step) + margin + 1 - first;
  return { start: first * step - (lattice ?? 0) / 2, step, cells };
}

/** A value on an edge goes to the cell above, whatever the rounding. */
function cellOf({ start, step }: Grid, value: number): number {
  return Math.floor((value - start) / step + 1e-9);
}

function histogram(
  values: Float64Array,
  rows: number[],
  grid: Grid,
  shares: Map<number, Float64Array>,
): Pick<Density, "bars" | "regimes"> & { outside: number } {
  const stacks = new Map<number, Float64Array>();
  let outside = 0;
  for (const row of rows) {
    const cell = cellOf(grid, values[row]);
    const { regime } = likeliest(shares, row);
    if (!stacks.has(regime)) stacks.set(regime, new Float64Array(grid.cells));
    if (cell >= 0 && cell < grid.cells) stacks.get(regime)![cell]++;
    else outside++;
  }
  const regimes = [...stacks.keys()].sort(inRegimeOrder);
  const tops = new Float64Array(grid.cells);
  const bars = regimes.flatMap((regime) =>
    [...stacks.get(regime)!].flatMap((count, cell) => {
      if (count === 0) return [];
      const from = grid.start + cell * grid.step;
      const low = tops[cell];
      const high = (tops[cell] += count / rows.length / grid.step);
      const name = regime === NO_REGIME ? undefined : nameOfRegime(regime);
      return { from, to: from + grid.step, low, high, regime: name };
    }),
  );
  return { bars, regimes: regimes.filter((one) => one !== NO_REGIME).map(nameOfRegime), outside };
}

/** Whether a draw may need a root or an inversion. */
function isCostly({ description }: RunContext): boolean {
  return description.hasRoots === true || description.ownDensities !== undefined;
}

/** Draws rows again, each given the parameters and the rows before it, and counts them by cell. */
async function replicate(
  context: RunContext,
  name: string,
  rows: number[],
  grid: Grid,
): Promise<{ counts: Float64Array; made: number; tried: number; remark: string }> {
  const { description } = context;
  requireRowOrder(description, "forecast");
  const draws = await wholeDraws(context);
  const most = Math.min(MOST_DRAWS, draws.states.length, Math.ceil(MOST_WORK / rows.length));
  const each = Math.ceil((isCostly(context) ? COSTLY_REPLICATES : REPLICATES) / most);
  const modelled = description.series.filter((one) => one.modelled).map((one) => one.name);
  const counts = new Float64Array(grid.cells);
  let [made, visited] = [0, 0];
  visitDraws(draws, most, (sampler) => {
    const stepper = sampler.stepper!;
    const given = modelled.map((series) => sampler.read(series).slice());
    sampler.refresh();
    const offset = (visited++ + 0.5) / most;
    // Last row first, so that no row reads a replicate in place of the data.
    for (let pick = each - 1; pick >= 0; pick--) {
      const place = draws.placeOf[rows[Math.floor(((pick + offset) * rows.length) / each)]];
      const value = stepper.draw(place) ? stepper.valueAt(name, place) : NaN;
      if (Number.isNaN(value)) continue;
      made++;
      const cell = cellOf(grid, value);
      if (cell >= 0 && cell < grid.cells) counts[cell]++;
    }
    modelled.forEach((series, at) => sampler.write(series, given[at]));
  });
  if (made === 0)
    throw new UserError(`No draw of ${name} was in the model's support.`, "Check the model.");
  return { counts, made, tried: most * each, remark: draws.remark };
}

/** By weights 1, 2, 1, which calms the simulation's noise and moves nothing by more than a cell. */
function smoothed(counts: Float64Array): Float64Array {
  return counts.map(
    (count, cell) => ((counts[cell - 1] ?? count) + 2 * count + (counts[cell + 1] ?? count)) / 4,
  );
}
