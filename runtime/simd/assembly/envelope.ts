import { ENVELOPE_FLOOR_BITS, ENVELOPE_TOTAL_BITS } from "../limits";

/** Bytes of each state's scores taken at a time. */
const BLOCK: usize = 512;

/** Under log2(e) by more than three roundings, so that a negative exponent errs upwards. */
const SHORT_LOG2E: f32 = <f32>(Math.LOG2E * (1.0 - 4.0 / 16777216.0));
/** Adding 1.5 * 2^23 rounds to an integer and leaves it in the low bits. */
const ROUNDER: f32 = 12582912.0;
/** The most quads of states whose sums are kept in registers at once. */
const WIDEST: usize = 6;

@inline
function addProduct(sum: v128, left: v128, right: v128): v128 {
  return f32x4.add(sum, f32x4.mul(left, right));
}

/** A little over exp(x), for x <= 0. The quintic meets (1 + 5e-7) 2^x at Chebyshev's nodes. */
@inline
function expAbove(x: v128): v128 {
  const floor = f32x4.splat(<f32>-ENVELOPE_FLOOR_BITS);
  const bits = f32x4.pmax(floor, f32x4.mul(x, f32x4.splat(SHORT_LOG2E)));
  const whole = f32x4.add(bits, f32x4.splat(ROUNDER));
  const rest = f32x4.sub(bits, f32x4.sub(whole, f32x4.splat(ROUNDER)));
  const square = f32x4.mul(rest, rest);
  const low = addProduct(f32x4.splat(1.00000058), rest, f32x4.splat(0.693147535));
  const middle = addProduct(f32x4.splat(0.240221195), rest, f32x4.splat(0.0555035989));
  const high = addProduct(f32x4.splat(0.00967603676), rest, f32x4.splat(0.00133908701));
  const power = addProduct(low, square, addProduct(middle, square, high));
  return i32x4.add(power, i32x4.shl(whole, 23));
}

export function weighEnvelope(
  score: usize,
  peaks: usize,
  weights: usize,
  rows: usize,
  states: usize,
): void {
  const column = rows << 3;
  const stride = ((states + 3) & ~3) << 2;
  for (let block: usize = 0; block < column; block += BLOCK) {
    const bytes = min(BLOCK, column - block);
    const first = score + block;
    const last = first + (states - 1) * column;
    for (let at: usize = 0; at < bytes; at += 64) findEightPeaks(first + at, last + at, column, peaks + block + at);
    for (let k: usize = 0; k < states; k += 4) {
      // The padding repeats the last state.
      const a = first + k * column;
      const b = min(a + column, last);
      const c = min(b + column, last);
      const d = min(c + column, last);
      const out = weights + (block >> 3) * stride + (k << 2);
      weighFour(a, b, c, d, peaks + block, out, stride, bytes);
    }
  }
}

@inline
function findEightPeaks(score: usize, last: usize, column: usize, peaks: usize): void {
  let a = f64x2.splat(-Infinity),
    b = a,
    c = a,
    d = a;
  for (; score <= last; score += column) {
    a = f64x2.pmax(a, v128.load(score));
    b = f64x2.pmax(b, v128.load(score, 16));
    c = f64x2.pmax(c, v128.load(score, 32));
    d = f64x2.pmax(d, v128.load(score, 48));
  }
  v128.store(peaks, a);
  v128.store(peaks, b, 16);
  v128.store(peaks, c, 32);
  v128.store(peaks, d, 48);
}

/** Two rows of two states, less their peaks, row by row. */
@inline
function gapsOf(left: usize, right: usize, peak: v128): v128 {
  return v128.shuffle<f32>(
    f32x4.demote_f64x2_zero(f64x2.sub(v128.load(left), peak)),
    f32x4.demote_f64x2_zero(f64x2.sub(v128.load(right), peak)),
    0, 4, 1, 5,
  );
}

@inline
function weighFour(a: usize, b: usize, c: usize, d: usize, peaks: usize, out: usize, stride: usize, bytes: usize): void {
  for (const end = peaks + bytes; peaks < end; peaks += 16, out += stride << 1) {
    const peak = v128.load(peaks);
    const low = expAbove(gapsOf(a, b, peak));
    const high = expAbove(gapsOf(c, d, peak));
    v128.store(out, v128.shuffle<f64>(low, high, 0, 2));
    v128.store(out + stride, v128.shuffle<f64>(low, high, 1, 3));
    a += 16;
    b += 16;
    c += 16;
    d += 16;
  }
}

export function forwardEnvelope(
  mass: usize,
  weights: usize,
  scales: usize,
  moves: usize,
  states: usize,
  first: usize,
  end: usize,
): void {
  const quads = (states + 3) >> 2;
  const stride = quads << 4;
  const toWeight = weights - mass;
  let totals = f32x4.splat(0);
  for (let at: usize = 0; at < stride; at += 16) {
    totals = f32x4.add(totals, v128.load(mass + first * stride + at));
  }
  for (let row = first + 1; row < end; row++) {
    const scale = rescaler(totals);
    const source = mass + (row - 1) * stride;
    v128.store32_lane(scales + (row << 2), scale, 0);
    totals = f32x4.splat(0);
    for (let quad: usize = 0; quad < quads; quad += WIDEST) {
      const width = quads - quad;
      const into = moves + (quad << 4);
      const cell = source + stride + (quad << 4);
      let sum: v128;
      if (width >= WIDEST) sum = band(6, source, states, into, stride, cell, toWeight, scale);
      else if (width == 5) sum = band(5, source, states, into, stride, cell, toWeight, scale);
      else if (width == 4) sum = band(4, source, states, into, stride, cell, toWeight, scale);
      else if (width == 3) sum = band(3, source, states, into, stride, cell, toWeight, scale);
      else if (width == 2) sum = band(2, source, states, into, stride, cell, toWeight, scale);
      else sum = band(1, source, states, into, stride, cell, toWeight, scale);
      totals = f32x4.add(totals, sum);
    }
  }
}

/** In every lane, the power of two that brings the lanes' sum to 2^ENVELOPE_TOTAL_BITS or just over. */
@inline
function rescaler(totals: v128): v128 {
  const halves = f32x4.add(totals, v128.shuffle<f32>(totals, totals, 2, 3, 0, 1));
  const total = f32x4.add(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
  const exponent = i32x4.shr_u(total, 23);
  return i32x4.shl(i32x4.sub(i32x4.splat(254 + <i32>ENVELOPE_TOTAL_BITS), exponent), 23);
}

@inline
function settle(cell: usize, toWeight: usize, inflow: v128, scale: v128): v128 {
  const mass = f32x4.mul(inflow, f32x4.mul(v128.load(cell + toWeight), scale));
  v128.store(cell, mass);
  return mass;
}

/** Settles `width` quads of states, a constant once inlined, and returns their summed masses. */
@inline
function band(width: i32, source: usize, states: usize, moves: usize, stride: usize, cell: usize, toWeight: usize, scale: v128): v128 {
  let a = f32x4.splat(0),
    b = a,
    c = a,
    d = a,
    e = a,
    f = a;
  const end = source + (states << 2);
  do {
    const mass = v128.load32_splat(source);
    a = addProduct(a, mass, v128.load(moves));
    if (width > 1) b = addProduct(b, mass, v128.load(moves, 16));
    if (width > 2) c = addProduct(c, mass, v128.load(moves, 32));
    if (width > 3) d = addProduct(d, mass, v128.load(moves, 48));
    if (width > 4) e = addProduct(e, mass, v128.load(moves, 64));
    if (width > 5) f = addProduct(f, mass, v128.load(moves, 80));
    moves += stride;
    source += 4;
  } while (source < end);
  let sum = settle(cell, toWeight, a, scale);
  if (width > 1) sum = f32x4.add(sum, settle(cell + 16, toWeight, b, scale));
  if (width > 2) sum = f32x4.add(sum, settle(cell + 32, toWeight, c, scale));
  if (width > 3) sum = f32x4.add(sum, settle(cell + 48, toWeight, d, scale));
  if (width > 4) sum = f32x4.add(sum, settle(cell + 64, toWeight, e, scale));
  if (width > 5) sum = f32x4.add(sum, settle(cell + 80, toWeight, f, scale));
  return sum;
}
