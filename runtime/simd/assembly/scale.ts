import { LARGEST_TOTAL, SMALLEST_TOTAL } from "../limits";

@inline
export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

@inline
export function outOfRange(total: f64): bool {
  return total < SMALLEST_TOTAL || total > LARGEST_TOTAL;
}

@inline
export function exponentOf(total: f64): i64 {
  return (reinterpret<i64>(total) >> 52) - 1023;
}

/** The power of two that brings `total` into [1, 2). */
@inline
export function rescaler(total: f64): f64 {
  return reinterpret<f64>((1023 - exponentOf(total)) << 52);
}
