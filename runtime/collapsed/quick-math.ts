const BITS = 8;
const STEPS = 1 << BITS;
/** Of the two words of a double, on a little-endian machine: the one with the exponent. */
const HIGH_WORD = 1;
const BIAS = 1023;
/** Below this, `exp` is as good as 0. */
const LOWEST_ARGUMENT = -700;

/** Each interval of the mantissa has its left end's reciprocal, and then that end's log. */
const LOG_TABLE = Float64Array.from({ length: 2 * STEPS }, (_, at) => {
  const left = 1 + (at >> 1) / STEPS;
  return at % 2 === 0 ? 1 / left : Math.log(left);
});
const ROOTS_OF_TWO = Float64Array.from({ length: STEPS }, (_, at) => 2 ** (-at / STEPS));
/** The reciprocal of the power of two that each biased exponent stands for. */
const RECIPROCALS = Float64Array.from({ length: 2047 }, (_, biased) => 2 ** (BIAS - biased));

/**
 * `log` and `exp` by table and series, good to about 1e-15 (for `exp`, times its argument). The
 * engine's own are calls out of compiled code, and were most of the cost of a collapsed scan.
 */
export class QuickMath {
  private readonly double = new Float64Array(1);
  private readonly words = new Int32Array(this.double.buffer);

  log(x: number): number {
    this.double[0] = x;
    const high = this.words[HIGH_WORD];
    const biased = high >> 20;
    if (biased <= 0 || biased >= 2 * BIAS) return Math.log(x);
    const at = 2 * ((high >> (20 - BITS)) & (STEPS - 1));
    const r = x * RECIPROCALS[biased] * LOG_TABLE[at] - 1;
    const square = r * r;
    const series = r + square * (r * (1 / 3) - 1 / 2 + square * (r * (1 / 5) - 1 / 4));
    return (biased - BIAS) * Math.LN2 + LOG_TABLE[at + 1] + series;
  }

  /** For x of at most 0. */
  exp(x: number): number {
    if (x < LOWEST_ARGUMENT) return 0;
    const steps = (0.5 - x * (STEPS / Math.LN2)) | 0;
    const r = x + steps * (Math.LN2 / STEPS);
    const square = r * r;
    const series = 1 + r + square * (1 / 2 + r * (1 / 6) + square * (1 / 24));
    return RECIPROCALS[BIAS + (steps >> BITS)] * ROOTS_OF_TWO[steps & (STEPS - 1)] * series;
  }
}
