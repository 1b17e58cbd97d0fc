// An enum, because a bundler leaves plain constants as variables to be looked up in the inner loop.
const enum Layout {
  /** The leading bits of a mantissa that the tables cover, and how many values they take. */
  Bits = 8,
  Steps = 1 << Bits,
  Bias = 1023,
  /** Of the two words of a little-endian double: the one with the exponent. */
  HighWord = 1,
  /** Below this, `exp` is as good as 0. */
  LowestArgument = -700,
}

/** Each interval of the mantissa has its left end's reciprocal, and then that end's log. */
const LOG_TABLE = Float64Array.from({ length: 2 * Layout.Steps }, (_, at) => {
  const left = 1 + (at >> 1) / Layout.Steps;
  return at % 2 === 0 ? 1 / left : Math.log(left);
});
const ROOTS_OF_TWO = Float64Array.from(
  { length: Layout.Steps },
  (_, at) => 2 ** (-at / Layout.Steps),
);
/** The reciprocal of the power of two that each biased exponent stands for. */
const RECIPROCALS = Float64Array.from({ length: 2047 }, (_, biased) => 2 ** (Layout.Bias - biased));

/**
 * `log` and `exp` by table and series, good to about 1e-15 (for `exp`, times its argument). The
 * engine's own are calls out of compiled code, and were most of the cost of a collapsed scan.
 */
export class QuickMath {
  private readonly double = new Float64Array(1);
  private readonly words = new Int32Array(this.double.buffer);

  log(x: number): number {
    this.double[0] = x;
    const high = this.words[Layout.HighWord];
    const biased = high >> 20;
    if (biased <= 0 || biased >= 2 * Layout.Bias) return Math.log(x);
    const at = 2 * ((high >> (20 - Layout.Bits)) & (Layout.Steps - 1));
    const r = x * RECIPROCALS[biased] * LOG_TABLE[at] - 1;
    const square = r * r;
    const series = r + square * (r * (1 / 3) - 1 / 2 + square * (r * (1 / 5) - 1 / 4));
    return (biased - Layout.Bias) * Math.LN2 + LOG_TABLE[at + 1] + series;
  }

  /** For x of at most 0. */
  exp(x: number): number {
    if (x < Layout.LowestArgument) return 0;
    const steps = (0.5 - x * (Layout.Steps / Math.LN2)) | 0;
    const r = x + steps * (Math.LN2 / Layout.Steps);
    const square = r * r;
    const series = 1 + r + square * (1 / 2 + r * (1 / 6) + square * (1 / 24));
    return (
      RECIPROCALS[Layout.Bias + (steps >> Layout.Bits)] *
      ROOTS_OF_TWO[steps & (Layout.Steps - 1)] *
      series
    );
  }
}
