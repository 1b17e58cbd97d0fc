/** Beyond this many lags, one transform is cheaper than going on lag by lag. */
const DIRECT_LAGS = 32;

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
  const real = new Float64Array(size);
  const imaginary = new Float64Array(size);
  // Two chains share a transform. Their cross terms are odd, and so leave the real part alone.
  for (let chain = 0; chain < centred.length; chain += 2) {
    real.fill(0).set(centred[chain]);
    imaginary.fill(0).set(centred[chain + 1] ?? []);
    transform(real, imaginary);
    for (let i = 0; i < size; i++) power[i] += (real[i] ** 2 + imaginary[i] ** 2) / size;
  }
  // The power spectrum is real, so the forward transform gives the real part of the inverse.
  transform(power, imaginary.fill(0));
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
      swap(real, i, reversed);
      swap(imaginary, i, reversed);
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

function swap(values: Float64Array, first: number, second: number): void {
  const held = values[first];
  values[first] = values[second];
  values[second] = held;
}
