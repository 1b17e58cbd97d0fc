import { MOST } from "../base/limits.js";
import type { RunOptions, Window } from "./types.js";

// A run with a target climbs a ladder of windows. Each has twice the thinning of the one before and
// starts later. A chain records all that it may yet need side by side, since sums over draws could
// not be thinned or cut afterwards. So whichever is reported is whole, as in a run of fixed length.

/** A later window skips this part of the least that it keeps. */
const SKIPPED = 1 / 4;
/** Thinned draws are nearly independent, so this many for each effective one are enough. */
const DRAWS_AN_EFFECTIVE_DRAW = 2;
/** With fewer draws a chain, noise alone would keep R-hat above its limit. */
const FEWEST_DRAWS = 200;

/** The sweep of a window's last draw. */
export function endOf({ warmup, draws, thin }: Window): number {
  return warmup + draws * thin;
}

/** The fewest draws a chain that a run with this target keeps, if its limit allows. */
export function drawsFor(ess: number, { chains, draws }: RunOptions): number {
  return Math.max(draws, FEWEST_DRAWS, Math.ceil((DRAWS_AN_EFFECTIVE_DRAW * ess) / chains));
}

/** The windows that a run may report, shortest first, each with the most draws that it can hold. */
export function ladder(options: RunOptions): Window[] {
  const { draws, target, lengthenedFrom } = options;
  const { warmup, thin } = lengthenedFrom ?? options;
  if (!target) return [{ warmup, draws, thin }];
  // The sweeps at which wider windows would have begun are past.
  if (lengthenedFrom) {
    const room = Math.floor((target.maxSweeps - warmup) / thin);
    return [{ warmup, draws: Math.min(room, MOST.draws), thin }];
  }
  const least = drawsFor(target.ess, options);
  const windows: Window[] = [];
  for (let window = { warmup, thin }; ;) {
    const wider = 2 * window.thin;
    const next = { warmup: warmup + Math.ceil(SKIPPED * least) * wider, thin: wider };
    const handover = endOf({ ...next, draws: least });
    const end = Math.min(handover - 1, target.maxSweeps);
    windows.push({ ...window, draws: Math.floor((end - window.warmup) / window.thin) });
    if (handover > target.maxSweeps) return windows;
    window = next;
  }
}

/** Where the first check comes, or the end of a run of fixed length. */
export function firstGoal(options: RunOptions): Window {
  const { target, draws, lengthenedFrom } = options;
  const windows = ladder(options);
  const least = target
    ? Math.max(drawsFor(target.ess, options), lengthenedFrom?.draws ?? 0)
    : draws;
  return windowSpanning(least * windows[0].thin, windows);
}

/** The earliest window whose draws span this many sweeps, or else the longest. */
export function windowSpanning(sweeps: number, windows: readonly Window[]): Window {
  const roomy = windows.find(({ draws, thin }) => draws * thin >= sweeps);
  if (!roomy) return windows[windows.length - 1];
  return { ...roomy, draws: Math.ceil(sweeps / roomy.thin) };
}
