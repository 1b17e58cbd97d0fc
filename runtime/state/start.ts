import type { Random } from "../random.js";
import type { Rows } from "../rows.js";
import type { Sampler, Snapshot } from "../sampler.js";
import { SamplingError } from "../sampling-error.js";
import { type Axis, Unbounded } from "./axes.js";
import { type PathKind, dealLabels } from "./deal-labels.js";
import type { PriorDraws } from "./prior-draws.js";
import type { Store } from "./store.js";

/** From the prior as it is, save for its wildest draws, down to values very near 0 or 1. */
const RADII = [25, 12, 6, 3, 1.5, 0.5, 0.1, 0.01, Infinity];
const ROUNDS_IF_POOR = 3;
const ROUNDS_IF_IMPOSSIBLE = 40;
const RETRIES_A_ROW = 200;
/** A start is poor if its log density is below this much a row. */
const POOR = -1000;
const HALF_NORMAL_MEAN = Math.sqrt(2 / Math.PI);
const REGIMES_BY_CHAIN = [1, 3, 10, 20];

/** Moves to a draw from the prior at which the data have a density, and not an absurdly low one. */
export function findStart(
  sampler: Sampler,
  store: Store,
  prior: PriorDraws,
  enterIntervals?: () => void,
): void {
  const held = new Set(
    [...store.series].filter(([, series]) => !series.isAllMissing).map(([name]) => name),
  );
  let best: { logDensity: number; snapshot: Snapshot } | undefined;
  let failure: SamplingError | undefined;
  const deadEnds = new Map<string, number>();
  let needsGuiding = false;
  let furthest = -1;
  store.fault = undefined;
  for (let round = 0; round < (best ? ROUNDS_IF_POOR : ROUNDS_IF_IMPOSSIBLE); round++) {
    for (const radius of RADII) {
      try {
        prior.missedRoot = undefined;
        prior.radius = radius;
        prior.roams = round >= ROUNDS_IF_POOR && round % 2 === 1;
        sampler.simulate(held);
        enterIntervals?.();
        if (sampler.logFactors?.() === -Infinity) followRows(sampler, store.rows);
        let logDensity = sampler.logDensity("quick");
        if (logDensity === -Infinity && needsGuiding && faultInData(store)) {
          const stuck = followRows(sampler, store.rows, RETRIES_A_ROW);
          if (stuck === undefined) logDensity = sampler.logDensity("quick");
          else furthest = Math.max(furthest, stuck);
        }
        if (logDensity > POOR * (store.rows.count + 100)) return;
        if (logDensity > (best?.logDensity ?? -Infinity))
          best = { logDensity, snapshot: sampler.save() };
      } catch (error) {
        if (!(error instanceof SamplingError)) throw error;
        failure = error;
        deadEnds.set(error.message, (deadEnds.get(error.message) ?? 0) + 1);
        if (!best && deadEnds.get(error.message) === 6 * RADII.length) throw error;
      } finally {
        prior.radius = undefined;
        prior.roams = false;
      }
    }
    needsGuiding ||= !best;
  }
  // An earlier row was impossible only by chance, since guided paths got past it.
  const fault = faultInData(store);
  if (fault?.row !== undefined) fault.row = Math.max(fault.row, furthest);
  if (!best) throw impossibleStart(store, prior.rootHint()) ?? failure;
  sampler.restore(best.snapshot);
}

function faultInData({ fault, series }: Store): Store["fault"] {
  return fault && series.has(fault.what) ? fault : undefined;
}

/**
 * Draws the paths given each row in turn, since by chance they would seldom miss every -inf, as
 * under a factor or where a count above 0 needs its indicator to be 1. Given `retries`, it
 * stops at a row that is still impossible after that many more draws, and returns the row.
 */
function followRows({ stepper }: Sampler, rows: Rows, retries: number = 0): number | undefined {
  if (!stepper) return undefined;
  let stuck: number | undefined;
  for (let row = 0; row < rows.count && stuck === undefined; row++) {
    if (rows.place[row] < rows.lag) continue;
    let left = retries;
    while (stepper.absorb(row) === -Infinity && left > 0) left--;
    if (retries > 0 && left === 0) stuck = row;
  }
  stepper.settle();
  return stuck;
}

function impossibleStart({ fault }: Store, rootHint?: string): SamplingError | undefined {
  return (
    fault &&
    new SamplingError(
      `No starting point was found: ${fault.what} has zero density at each one tried.`,
      rootHint ??
        (fault.row === undefined
          ? "A parameter of its prior may be invalid, as sd(y) is for a constant series, or a requirement may never hold."
          : "The value may be outside its distribution's support, or make a variance or rate zero or negative. Leave the row out, or change the model."),
      fault.row,
    )
  );
}

/**
 * Cuts the rows into random stretches and deals labels out to them. Over an unbounded set, chains
 * start from 1, 3, 10 and 20 regimes, so that agreement at the end means something.
 */
export function spreadLabels(
  random: Random,
  rows: Rows,
  path: Int32Array,
  set: Axis,
  chain: number,
  kind: PathKind,
  grow?: () => void,
): void {
  const wanted =
    set instanceof Unbounded ? REGIMES_BY_CHAIN[chain % REGIMES_BY_CHAIN.length] : set.count;
  const regimes = Math.max(1, Math.min(wanted, Math.floor(rows.count / 4)));
  while (grow && set.count < regimes) grow();
  dealLabels(random, rows, path, regimes, kind);
}

/**
 * Starts the latent normals behind zeros and ones. From a vague prior they would be huge, and they
 * and the coefficients can hold each other there for thousands of sweeps.
 */
export function startNearZero(latent: Float64Array, recorded: ArrayLike<number>): void {
  for (let cell = 0; cell < latent.length; cell++)
    latent[cell] = recorded[cell] > 0 ? HALF_NORMAL_MEAN : -HALF_NORMAL_MEAN;
}
