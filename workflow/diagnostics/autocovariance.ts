/** Beyond this many lags, one transform is cheaper than going on lag by lag. */
const DIRECT_LAGS = 48;

/** The biased autocovariance by lag, averaged over centred chains of equal length. */
export function meanAutocovariance(centred: readonly Float64Array[]): (lag: number) => number {
  const cells = centred.length * centred[0].length;
  let allLags: Float64Array | undefined;
  return (lag) => {
    if (lag > DIRECT_LAGS) return (allLags ??= laggedProducts(centred))[lag] / cells;
    let total = 0;
    for (const chain of centred) {
      for (let i = lag; i < chain.length; i++) total += chain[i] * chain[i - lag];
    }
    return total / cells;
  };
}

function laggedProducts(centred: readonly Float64Array[]): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * centred[0].length));
  const power = new Float64Array(size);
  for (const chain of centred) {
    const real = new Float64Array(size);
    const imaginary = new Float64Array(size);
    real.set(chain);
    transform(real, imaginary);
    for (let i = 0; i < size; i++) power[i] += (real[i] ** 2 + imaginary[i] ** 2) / size;
  }
  // The power spectrum is real and even, so the forward transform also inverts it.
  transform(power, new Float64Array(size));
  return power;
}

/** An in-place fast Fourier transform of a length that is a power of two. */
function transform(real: Float64Array, imaginary: Float64Array): void {
  const size = real.length;
  for (let i = 1, reversed = 0; i < size; i++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i < reversed) {
      [real[i], real[reversed]] = [real[reversed], real[i]];
      [imaginary[i], imaginary[reversed]] = [imaginary[reversed], imaginary[i]];
    }
  }
  for (let half = 1; half < size; half *= 2) {
    for (let step = 0; step < half; step++) {
      const cos = Math.cos((Math.PI * step) / half);
      const sin = -Math.sin((Math.PI * step) / half);
      for (let low = step; low < size; low += 2 * half) {
        const high = low + half;
        const turnedReal = real[high] * cos - imaginary[high] * sin;
        const turnedImaginary = real[high] * sin + imaginary[high] * cos;
        real[high] = real[low] - turnedReal;
        imaginary[high] = imaginary[low] - turnedImaginary;
        real[low] += turnedReal;
        imaginary[low] += turnedImaginary;
      }
    }
  }
}
