import { exp } from "./exp";

/** Bytes of each state's scores taken at a time, so that the second pass finds them in cache. */
export const BLOCK: usize = 512;

/** Raises each peak to its score. NaN raises nothing. */
@inline
export function raisePeaks(score: usize, peaks: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(peaks + at, f64x2.pmax(v128.load(peaks + at), v128.load(score + at)));
  }
}

export function weigh(
  score: usize,
  starts: usize,
  peaks: usize,
  weights: usize,
  rows: usize,
  states: usize,
): void {
  const stride = ((states + 1) & ~1) << 3;
  for (let block: usize = 0; block < rows << 3; block += BLOCK) {
    const bytes = min(BLOCK, (rows << 3) - block);
    const peak = peaks + block;
    for (let k: usize = 0; k < states; k++) {
      raisePeaks(score + block + (load<usize>(starts + (k << 2)) << 3), peak, bytes);
    }
    for (let k: usize = 0; k < states; k += 2) {
      const left = score + block + (load<usize>(starts + (k << 2)) << 3);
      const out = weights + (block >> 3) * stride + (k << 3);
      if (k + 1 == states) weighOne(left, peak, out, stride, bytes);
      else {
        const right = score + block + (load<usize>(starts + (k << 2), 4) << 3);
        weighTwo(left, right, peak, out, stride, bytes);
      }
    }
  }
}

/** Turns two rows of each of two states into two states of each of two rows. */
@inline
function storeTransposed(out: usize, stride: usize, left: v128, right: v128): void {
  v128.store(out, v128.shuffle<f64>(left, right, 0, 2));
  v128.store(out + stride, v128.shuffle<f64>(left, right, 1, 3));
}

function weighOne(score: usize, peaks: usize, out: usize, stride: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16, out += stride << 1) {
    const weight = exp(f64x2.sub(v128.load(score + at), v128.load(peaks + at)));
    storeTransposed(out, stride, weight, f64x2.splat(0));
  }
}

function weighTwo(
  left: usize,
  right: usize,
  peaks: usize,
  out: usize,
  stride: usize,
  bytes: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16, out += stride << 1) {
    const peak = v128.load(peaks + at);
    const leftWeight = exp(f64x2.sub(v128.load(left + at), peak));
    const rightWeight = exp(f64x2.sub(v128.load(right + at), peak));
    storeTransposed(out, stride, leftWeight, rightWeight);
  }
}

export function weighBlocks(
  logs: usize,
  peaks: usize,
  weights: usize,
  blocks: usize,
  size: usize,
): void {
  const bytes = size << 3;
  for (let block: usize = 0; block < blocks; block++) {
    const from = logs + block * bytes;
    const to = weights + block * bytes;
    let peak = f64x2.pmax(f64x2.splat(-Infinity), v128.load64_splat(from + bytes - 8));
    for (let at: usize = 0; at + 8 < bytes; at += 16) peak = f64x2.pmax(peak, v128.load(from + at));
    peak = f64x2.pmax(peak, v128.shuffle<f64>(peak, peak, 1, 0));
    v128.store64_lane(peaks + (block << 3), peak, 0);
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(to + at, f64x2.sub(v128.load(from + at), peak));
    }
  }
  exponentiate(weights, blocks * size);
}

export function exponentiate(values: usize, count: usize): void {
  const end = values + (count << 3);
  store<f64>(end, -Infinity);
  for (let at = values; at <= end; at += 16) v128.store(at, exp(v128.load(at)));
}

export function add(left: usize, right: usize, sums: usize, count: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(sums + at, f64x2.add(v128.load(left + at), v128.load(right + at)));
  }
}
