import { exp, kept } from "./exp";
import { BLOCK, raisePeaks } from "./weigh";

const PEAKS = memory.data(<i32>BLOCK, 16);
const TOTALS = memory.data(<i32>BLOCK, 16);

export function allocate(
  score: usize,
  uniforms: usize,
  running: usize,
  labels: usize,
  sites: usize,
  states: usize,
): void {
  const column = sites << 3;
  for (let block: usize = 0; block < column; block += BLOCK) {
    const bytes = min(BLOCK, column - block);
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(PEAKS + at, f64x2.splat(-Infinity));
      v128.store(TOTALS + at, f64x2.splat(0));
    }
    for (let k: usize = 0; k < states; k++) raisePeaks(score + k * column + block, PEAKS, bytes);
    for (let k: usize = 0; k < states; k++) {
      accumulate(score + k * column + block, running + k * BLOCK, bytes);
    }
    for (let at: usize = 0; at < bytes; at += 16) {
      const target = f64x2.mul(v128.load(TOTALS + at), v128.load(uniforms + block + at));
      let passed = i64x2.splat(0);
      for (let sum = running + at, end = sum + states * BLOCK; sum < end; sum += BLOCK) {
        passed = i64x2.sub(passed, f64x2.le(v128.load(sum), target));
      }
      const pair = v128.shuffle<i32>(passed, passed, 0, 2, 0, 2);
      v128.store64_lane(labels + ((block + at) >> 1), pair, 0);
    }
  }
}

/** Adds one state's weights to the totals, and records them as they then stand. */
function accumulate(score: usize, running: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const gap = f64x2.sub(v128.load(score + at), v128.load(PEAKS + at));
    let total = v128.load(TOTALS + at);
    if (v128.any_true(kept(gap))) total = f64x2.add(total, exp(gap));
    v128.store(TOTALS + at, total);
    v128.store(running + at, total);
  }
}
