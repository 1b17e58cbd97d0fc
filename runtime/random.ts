// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient types cannot be imported
/// <reference path="./random/stdlib.d.ts" />

// These are stdlib's algorithms without their factories: the ziggurat's factory seeds a
// Mersenne Twister whose state cannot be read, so a run could not resume exactly.
import drawExponential from "@stdlib/random/base/exponential/lib/exponential.js";
import ziggurat from "@stdlib/random/base/improved-ziggurat/lib/improved_ziggurat.js";
import drawPoisson from "@stdlib/random/base/poisson/lib/poisson.js";
import { Xoshiro } from "./random/xoshiro.js";

/** Below this mean, a binomial is quickest by inversion. */
const SMALL_BINOMIAL_MEAN = 30;

/** A stream of random variates. A draw with invalid parameters is NaN. */
export class Random {
  private readonly source: Xoshiro;
  private readonly nextUniform: () => number;
  private readonly nextNormal: () => number;

  constructor(seed: number, stream = 0) {
    requireWholeNumber("seed", seed);
    requireWholeNumber("stream", stream);
    const source = new Xoshiro(seed, stream);
    this.source = source;
    this.nextUniform = (): number => source.uniform();
    this.nextNormal = ziggurat(this.nextUniform, () => source.bits());
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    return this.source.uniform();
  }

  normal(): number {
    return this.nextNormal();
  }

  exponential(): number {
    return drawExponential(this.nextUniform, 1);
  }

  /** Gamma with rate 1. It underflows to 0 for tiny shapes, where `logGamma` does not. */
  gamma(shape: number): number {
    if (shape >= 1 && shape < Infinity) return this.gammaFromOne(shape);
    if (!(shape >= 0 && shape < 1)) return NaN;
    return this.gammaFromOne(shape + 1) * Math.exp(Math.log(this.uniform()) / shape);
  }

  /** The log of a Gamma(shape, 1) draw. */
  logGamma(shape: number): number {
    if (shape >= 1 && shape < Infinity) return Math.log(this.gammaFromOne(shape));
    if (!(shape > 0 && shape < 1)) return shape === 0 ? -Infinity : NaN;
    return Math.log(this.gammaFromOne(shape + 1)) + Math.log(this.uniform()) / shape;
  }

  poisson(mean: number): number {
    return mean >= 0 && mean < Infinity ? drawPoisson(this.nextUniform, mean) : NaN;
  }

  /**
   * Ours, because the binomial of @stdlib/random 0.4.1 is biased: two million draws with n = 100
   * and p = 0.3 had mean 30.47 and variance 19.5, not 30 and 21.
   */
  binomial(n: number, p: number): number {
    if (!(Number.isSafeInteger(n) && n >= 0 && p >= 0 && p <= 1)) return NaN;
    if (p > 0.5) return n - this.binomial(n, 1 - p);
    if (n * p < SMALL_BINOMIAL_MEAN) return this.binomialByInversion(n, p);
    // One order statistic of the n uniforms settles all those on one side of it (Devroye, 1986).
    const rank = Math.floor(n * p);
    const below = this.gammaFromOne(rank);
    const pivot = below / (below + this.gammaFromOne(n + 1 - rank));
    return pivot <= p
      ? rank + this.binomial(n - rank, (p - pivot) / (1 - pivot))
      : this.binomial(rank - 1, p / pivot);
  }

  /** Uniform on 0, 1, ..., n - 1. */
  integer(n: number): number {
    return Math.floor(this.uniform() * n);
  }

  saveState(): number[] {
    return Array.from(this.source.state);
  }

  restoreState(state: readonly number[]): void {
    const wellFormed = state.length === 4 && state.every((word) => word === (word | 0));
    if (!wellFormed || state.every((word) => word === 0)) {
      throw new RangeError("The saved random state is damaged. Start the run again from its seed.");
    }
    this.source.state.set(state);
  }

  /**
   * Marsaglia and Tsang (2000), for shapes of at least 1. Ours took 31 ns a draw, against 80 for
   * stdlib's bare algorithm, which takes a log on every try, and 270 or more through its factory.
   */
  private gammaFromOne(shape: number): number {
    const shifted = shape - 1 / 3;
    const spread = 1 / (3 * Math.sqrt(shifted));
    for (;;) {
      const normal = this.nextNormal();
      const root = 1 + spread * normal;
      if (root <= 0) continue;
      const cube = root * root * root;
      const square = normal * normal;
      const uniform = this.uniform();
      if (
        uniform < 1 - 0.0331 * square * square ||
        Math.log(uniform) < 0.5 * square + shifted * (1 - cube + Math.log(cube))
      ) {
        return shifted * cube;
      }
    }
  }

  private binomialByInversion(n: number, p: number): number {
    const odds = p / (1 - p);
    for (;;) {
      let remaining = this.uniform();
      let mass = Math.exp(n * Math.log1p(-p));
      for (let count = 0; mass > 0; count++) {
        remaining -= mass;
        if (remaining <= 0) return count;
        mass *= (odds * (n - count)) / (count + 1);
      }
    }
  }
}

function requireWholeNumber(name: string, value: number): void {
  if (!Number.isSafeInteger(value) || value < 0) {
    throw new RangeError(`The ${name} must be a whole number from 0 to 2^53 - 1, not ${value}.`);
  }
}
