import { GHOST } from "../limits";
import { addProduct, settle } from "./forward";
import { outOfRange, rescaler, sumLanes } from "./scale";

@inline
function int(array: usize, index: usize): usize {
  return load<usize>(array + (index << 2));
}

@inline
function float(array: usize, index: usize): f64 {
  return load<f64>(array + (index << 3));
}

export function forwardBeam(
  slices: usize,
  core: usize,
  intoCore: usize,
  coreMass: usize,
  coreInflow: usize,
  exitStart: usize,
  exitLabel: usize,
  exitChance: usize,
  outerStart: usize,
  outerLabel: usize,
  outerMass: usize,
  outerInflow: usize,
  pending: usize,
  sourceLabel: usize,
  sourceMass: usize,
  coreSize: usize,
  states: usize,
  cap: f64,
  first: usize,
  end: usize,
): void {
  const pairs = (coreSize + 1) >> 1;
  const toInflow = coreInflow - coreMass;
  let sources: usize = 1;
  let total: f64 = 1;
  store<usize>(sourceLabel, states);
  store<f64>(sourceMass, 1);
  for (let row = first; row < end; row++) {
    const slice = float(slices, row);
    let scale: f64 = 1;
    if (outOfRange(total)) scale = rescaler(total);
    const outerFirst = int(outerStart, row);
    const outerEnd = int(outerStart, row + 1);

    for (let source: usize = 0; outerFirst < outerEnd && source < sources; source++) {
      const mass = float(sourceMass, source);
      let exit = int(exitStart, int(sourceLabel, source));
      for (; float(exitChance, exit) >= slice; exit++) {
        const to = pending + (int(exitLabel, exit) << 3);
        const chance = float(exitChance, exit);
        store<f64>(to, load<f64>(to) + mass * (chance > cap ? chance : cap));
      }
    }

    const cell = coreMass + row * (pairs << 4);
    total = enterCore(
      pairs,
      sourceLabel,
      sourceMass,
      sources,
      intoCore,
      cell,
      toInflow,
      slice,
      cap,
      scale,
    );
    if (row == first) memory.copy(sourceLabel, core, coreSize << 2);
    sources = coreSize;
    for (let outer = outerFirst; outer < outerEnd; outer++, sources++) {
      const label = int(outerLabel, outer);
      const inflow = float(pending, label);
      const mass = inflow * (float(outerMass, outer) * scale) + GHOST;
      store<f64>(pending + (label << 3), 0);
      store<f64>(outerInflow + (outer << 3), inflow);
      store<f64>(outerMass + (outer << 3), mass);
      store<usize>(sourceLabel + (sources << 2), label);
      store<f64>(sourceMass + (sources << 3), mass);
      total += mass;
    }
  }
}

/** Picks the copy of `enterPairs` that is unrolled for this many pairs of core states. */
function enterCore(
  pairs: usize,
  labels: usize,
  masses: usize,
  sources: usize,
  intoCore: usize,
  cell: usize,
  toInflow: usize,
  slice: f64,
  cap: f64,
  scale: f64,
): f64 {
  const slices = f64x2.splat(slice);
  const caps = f64x2.splat(cap);
  const by = f64x2.splat(scale);
  const n = sources;
  if (pairs == 1)
    return enterPairs(1, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  if (pairs == 2)
    return enterPairs(2, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  if (pairs == 3)
    return enterPairs(3, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  if (pairs == 4)
    return enterPairs(4, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  if (pairs == 5)
    return enterPairs(5, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  if (pairs == 6)
    return enterPairs(6, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  if (pairs == 7)
    return enterPairs(7, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
  return enterPairs(8, labels, masses, n, intoCore, cell, toInflow, slices, caps, by);
}

@inline
function allowed(chances: v128, slice: v128, cap: v128): v128 {
  return v128.and(f64x2.pmax(chances, cap), f64x2.le(slice, chances));
}

/** Settles the core's cells, which become the next row's first sources, and returns their total. */
@inline
function enterPairs(
  pairs: usize,
  labels: usize,
  masses: usize,
  sources: usize,
  intoCore: usize,
  cell: usize,
  toInflow: usize,
  slice: v128,
  cap: v128,
  scale: v128,
): f64 {
  const zero = f64x2.splat(0);
  let a = zero,
    b = zero,
    c = zero,
    d = zero,
    e = zero,
    f = zero,
    g = zero,
    h = zero;
  for (let source: usize = 0; source < sources; source++) {
    const mass = v128.load64_splat(masses + (source << 3));
    const line = intoCore + int(labels, source) * (pairs << 4);
    a = addProduct(a, mass, allowed(v128.load(line), slice, cap));
    if (pairs > 1) b = addProduct(b, mass, allowed(v128.load(line, 16), slice, cap));
    if (pairs > 2) c = addProduct(c, mass, allowed(v128.load(line, 32), slice, cap));
    if (pairs > 3) d = addProduct(d, mass, allowed(v128.load(line, 48), slice, cap));
    if (pairs > 4) e = addProduct(e, mass, allowed(v128.load(line, 64), slice, cap));
    if (pairs > 5) f = addProduct(f, mass, allowed(v128.load(line, 80), slice, cap));
    if (pairs > 6) g = addProduct(g, mass, allowed(v128.load(line, 96), slice, cap));
    if (pairs > 7) h = addProduct(h, mass, allowed(v128.load(line, 112), slice, cap));
  }
  let sum = settlePair(0, cell, toInflow, masses, a, scale);
  if (pairs > 1) sum = f64x2.add(sum, settlePair(1, cell, toInflow, masses, b, scale));
  if (pairs > 2) sum = f64x2.add(sum, settlePair(2, cell, toInflow, masses, c, scale));
  if (pairs > 3) sum = f64x2.add(sum, settlePair(3, cell, toInflow, masses, d, scale));
  if (pairs > 4) sum = f64x2.add(sum, settlePair(4, cell, toInflow, masses, e, scale));
  if (pairs > 5) sum = f64x2.add(sum, settlePair(5, cell, toInflow, masses, f, scale));
  if (pairs > 6) sum = f64x2.add(sum, settlePair(6, cell, toInflow, masses, g, scale));
  if (pairs > 7) sum = f64x2.add(sum, settlePair(7, cell, toInflow, masses, h, scale));
  return sumLanes(sum);
}

@inline
function settlePair(
  pair: usize,
  cell: usize,
  toInflow: usize,
  masses: usize,
  inflow: v128,
  scale: v128,
): v128 {
  const mass = settle(cell + (pair << 4), toInflow, inflow, scale, f64x2.splat(GHOST));
  v128.store(masses + (pair << 4), mass);
  return mass;
}
