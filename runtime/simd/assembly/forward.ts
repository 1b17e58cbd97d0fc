import { exponentOf, outOfRange, rescaler, sumLanes } from "./scale";

/** The most pairs of states whose sums are kept in registers at once. */
const WIDEST: usize = 6;

export function forward(
  mass: usize,
  inflow: usize,
  moves: usize,
  moveStep: usize,
  states: usize,
  first: usize,
  end: usize,
  ghost: f64,
): f64 {
  const stride = ((states + 1) & ~1) << 3;
  const step = moveStep << 3;
  const row = mass + first * stride;
  const stop = mass + end * stride;
  const toInflow = inflow - mass;
  moves += first * step;
  if (states == 2) return forwardFew(2, row, stop, toInflow, moves, step, ghost);
  if (states == 3) return forwardFew(3, row, stop, toInflow, moves, step, ghost);
  if (states == 4) return forwardFew(4, row, stop, toInflow, moves, step, ghost);
  return forwardMany(states, row, stop, toInflow, moves, step, ghost);
}

@inline
export function addProduct(sum: v128, left: v128, right: v128): v128 {
  return f64x2.add(sum, f64x2.mul(left, right));
}

/** Records a pair's inflow and turns its weights into masses. */
@inline
export function settle(cell: usize, toInflow: usize, inflow: v128, scale: v128, ghost: v128): v128 {
  const mass = addProduct(ghost, inflow, f64x2.mul(v128.load(cell), scale));
  v128.store(cell + toInflow, inflow);
  v128.store(cell, mass);
  return mass;
}

@inline
function flowFromFew(states: usize, low: v128, high: v128, moves: usize): v128 {
  const line = states << 3;
  const first = f64x2.mul(v128.shuffle<f64>(low, low, 0, 0), v128.load(moves));
  const sum = addProduct(first, v128.shuffle<f64>(low, low, 1, 1), v128.load(moves + line));
  if (states == 2) return sum;
  const third = f64x2.mul(v128.shuffle<f64>(high, high, 0, 0), v128.load(moves + 2 * line));
  if (states == 3) return f64x2.add(sum, third);
  const last = v128.shuffle<f64>(high, high, 1, 1);
  return f64x2.add(sum, addProduct(third, last, v128.load(moves + 3 * line)));
}

/** Inlined with a constant `states`, so that a row's masses stay in registers. */
@inline
function forwardFew(
  states: usize,
  row: usize,
  stop: usize,
  toInflow: usize,
  moves: usize,
  step: usize,
  ghost: f64,
): f64 {
  const stride: usize = states == 2 ? 16 : 32;
  const ghosts = f64x2.splat(ghost);
  let low = v128.load(row);
  let high = states == 2 ? low : v128.load(row, 16);
  let exponent: i64 = 0;
  for (row += stride; row < stop; row += stride) {
    moves += step;
    const total = sumLanes(states == 2 ? low : f64x2.add(low, high));
    let scale = f64x2.splat(1);
    if (outOfRange(total)) {
      scale = f64x2.splat(rescaler(total));
      exponent += exponentOf(total);
    }
    const intoLow = flowFromFew(states, low, high, moves);
    if (states > 2) {
      high = settle(row + 16, toInflow, flowFromFew(states, low, high, moves + 16), scale, ghosts);
    }
    low = settle(row, toInflow, intoLow, scale, ghosts);
  }
  return <f64>exponent;
}

function forwardMany(
  states: usize,
  row: usize,
  stop: usize,
  toInflow: usize,
  moves: usize,
  step: usize,
  ghost: f64,
): f64 {
  const pairs = (states + 1) >> 1;
  const stride = pairs << 4;
  const line = states << 3;
  const ghosts = f64x2.splat(ghost);
  let exponent: i64 = 0;
  let totals = f64x2.splat(0);
  for (let at: usize = 0; at < stride; at += 16) totals = f64x2.add(totals, v128.load(row + at));
  for (; row + stride < stop; row += stride) {
    moves += step;
    const total = sumLanes(totals);
    let scale = f64x2.splat(1);
    if (outOfRange(total)) {
      scale = f64x2.splat(rescaler(total));
      exponent += exponentOf(total);
    }
    totals = f64x2.splat(0);
    for (let pair: usize = 0; pair < pairs; pair += WIDEST) {
      const width = pairs - pair;
      const into = moves + (pair << 4);
      const cell = row + stride + (pair << 4);
      let sum: v128;
      if (width >= WIDEST) sum = band(6, row, line, into, cell, toInflow, scale, ghosts);
      else if (width == 5) sum = band(5, row, line, into, cell, toInflow, scale, ghosts);
      else if (width == 4) sum = band(4, row, line, into, cell, toInflow, scale, ghosts);
      else if (width == 3) sum = band(3, row, line, into, cell, toInflow, scale, ghosts);
      else if (width == 2) sum = band(2, row, line, into, cell, toInflow, scale, ghosts);
      else sum = band(1, row, line, into, cell, toInflow, scale, ghosts);
      totals = f64x2.add(totals, sum);
    }
  }
  return <f64>exponent;
}

/** Settles `width` pairs of states, a constant once inlined, and returns their summed masses. */
@inline
function band(
  width: i32,
  source: usize,
  line: usize,
  moves: usize,
  cell: usize,
  toInflow: usize,
  scale: v128,
  ghosts: v128,
): v128 {
  const zero = f64x2.splat(0);
  let a = zero,
    b = zero,
    c = zero,
    d = zero,
    e = zero,
    f = zero;
  const end = source + line;
  do {
    const mass = v128.load64_splat(source);
    a = addProduct(a, mass, v128.load(moves));
    if (width > 1) b = addProduct(b, mass, v128.load(moves, 16));
    if (width > 2) c = addProduct(c, mass, v128.load(moves, 32));
    if (width > 3) d = addProduct(d, mass, v128.load(moves, 48));
    if (width > 4) e = addProduct(e, mass, v128.load(moves, 64));
    if (width > 5) f = addProduct(f, mass, v128.load(moves, 80));
    moves += line;
    source += 8;
  } while (source < end);
  let sum = settle(cell, toInflow, a, scale, ghosts);
  if (width > 1) sum = f64x2.add(sum, settle(cell + 16, toInflow, b, scale, ghosts));
  if (width > 2) sum = f64x2.add(sum, settle(cell + 32, toInflow, c, scale, ghosts));
  if (width > 3) sum = f64x2.add(sum, settle(cell + 48, toInflow, d, scale, ghosts));
  if (width > 4) sum = f64x2.add(sum, settle(cell + 64, toInflow, e, scale, ghosts));
  if (width > 5) sum = f64x2.add(sum, settle(cell + 80, toInflow, f, scale, ghosts));
  return sum;
}
