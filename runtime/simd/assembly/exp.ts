import { LOG_SMALLEST_WEIGHT } from "../limits";

const STEP_BITS = 10;
const STEPS = 1 << STEP_BITS;
const STEP: f64 = Math.LN2 / <f64>STEPS;
/** Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits. */
const ROUNDER: f64 = 6755399441055744.0;

const POWERS = memory.data(STEPS * 8, 16);
for (let i = 0; i < STEPS; i++) store<f64>(POWERS + i * 8, Math.exp(<f64>i * STEP));

/** All ones in the lanes whose weight is kept; NaN is not. */
@inline
export function kept(x: v128): v128 {
  return f64x2.le(f64x2.splat(LOG_SMALLEST_WEIGHT), x);
}

/** exp(x) for x <= 0: a tabled power of 2^(1/1024) times a cubic. 0 where x is not kept. */
@inline
export function exp(x: v128): v128 {
  const steps = f64x2.mul(x, f64x2.splat(1.0 / STEP));
  const whole = f64x2.add(steps, f64x2.splat(ROUNDER));
  const rest = f64x2.sub(steps, f64x2.sub(whole, f64x2.splat(ROUNDER)));
  let cubic = f64x2.mul(rest, f64x2.splat((STEP * STEP * STEP) / 6.0));
  cubic = f64x2.mul(rest, f64x2.add(cubic, f64x2.splat((STEP * STEP) / 2.0)));
  cubic = f64x2.mul(rest, f64x2.add(cubic, f64x2.splat(STEP)));
  const low = (i32x4.extract_lane(whole, 0) & (STEPS - 1)) << 3;
  const high = (i32x4.extract_lane(whole, 2) & (STEPS - 1)) << 3;
  const power = v128.load64_lane(high, v128.load64_zero(low, POWERS), 1, POWERS);
  const mantissa = f64x2.add(power, f64x2.mul(power, cubic));
  const exponent = i64x2.shl(i64x2.shr_u(whole, STEP_BITS), 52);
  return v128.and(i64x2.add(mantissa, exponent), kept(x));
}
