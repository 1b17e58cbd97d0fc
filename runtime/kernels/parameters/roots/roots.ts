const SLOTS = 1 << 13;
const GROWTH = 8;
const MOST_STEPS = 2200;

/**
 * The roots of one function of an unknown and some inputs. It remembers recent answers by their
 * inputs, so a step solves again only for what its move changed. The memory never alters a result.
 */
export class Roots {
  /** For the caller to fill before `find`. The bracket follows the function's own inputs. */
  readonly inputs: Float64Array;
  private readonly words: Int32Array;
  private memory?: Float64Array;

  constructor(
    private readonly gap: (unknown: number, inputs: Float64Array) => number,
    count: number,
    private readonly witness: { missedRoot?: [low: number, high: number] } = {},
  ) {
    this.inputs = new Float64Array(count + 2);
    this.words = new Int32Array(this.inputs.buffer);
  }

  /** NaN unless the function changes sign between the ends, one of which may be infinite. */
  find(low: number, high: number): number {
    const root = this.recall(low, high);
    // An input that is NaN is some other line's fault.
    if (Number.isNaN(root) && !this.inputs.some(Number.isNaN))
      this.witness.missedRoot = [low, high];
    return root;
  }

  private recall(low: number, high: number): number {
    const { inputs, words } = this;
    const { length } = inputs;
    inputs[length - 2] = low;
    inputs[length - 1] = high;
    let hash = 0;
    for (let at = 0; at < words.length; at++)
      hash = Math.imul(hash ^ words[at], 0x9e3779b1) ^ (hash >>> 15);
    const memory = (this.memory ??= new Float64Array(SLOTS * (length + 1)).fill(NaN));
    const start = ((hash >>> 16) & (SLOTS - 1)) * (length + 1);
    let same = 0;
    while (same < length && Object.is(memory[start + same], inputs[same])) same++;
    if (same === length) return memory[start + length];
    memory.set(inputs, start);
    return (memory[start + length] = this.solve(low, high));
  }

  private solve(low: number, high: number): number {
    if (!(low <= high)) return NaN;
    if (low === -Infinity && high === Infinity) {
      const above = this.solve(0, high);
      return Number.isNaN(above) ? this.solve(low, 0) : above;
    }
    const [from, to] = low === -Infinity ? [high, low] : [low, high];
    let near = from;
    let atNear = this.gap(from, this.inputs);
    if (atNear === 0) return from;
    if (Number.isFinite(to)) return this.close(from, atNear, to, this.gap(to, this.inputs));
    for (let distance = 1; distance < Infinity; distance *= GROWTH) {
      const far = from + Math.sign(to) * distance;
      const atFar = this.gap(far, this.inputs);
      if (Math.sign(atFar) !== Math.sign(atNear)) return this.close(near, atNear, far, atFar);
      near = far;
      atNear = atFar;
    }
    return NaN;
  }

  /** Inverse quadratic steps where they are safe, and else halving (Chandrupatla 1997). */
  private close(newest: number, atNewest: number, other: number, atOther: number): number {
    if (atOther === 0) return other;
    if (!(Math.sign(atNewest) === -Math.sign(atOther))) return NaN;
    let share = 0.5;
    for (let step = 0; step < MOST_STEPS; step++) {
      const x = newest + share * (other - newest);
      const atX = this.gap(x, this.inputs);
      if (Number.isNaN(atX)) return NaN;
      const keepsOther = atX > 0 === atNewest > 0;
      const dropped = keepsOther ? newest : other;
      const atDropped = keepsOther ? atNewest : atOther;
      if (!keepsOther) {
        other = newest;
        atOther = atNewest;
      }
      newest = x;
      atNewest = atX;
      const best = Math.abs(atNewest) < Math.abs(atOther) ? newest : other;
      const least = (1e-14 * Math.abs(best) + Number.MIN_VALUE) / Math.abs(other - newest);
      if (atX === 0 || least > 0.5) return best;
      const place = (newest - other) / (dropped - other);
      const rise = (atNewest - atOther) / (atDropped - atOther);
      if (rise * rise < place && (1 - rise) * (1 - rise) < 1 - place) {
        const reach = (dropped - newest) / (other - newest);
        share =
          (atNewest / (atOther - atNewest)) * (atDropped / (atOther - atDropped)) +
          reach * (atNewest / (atDropped - atNewest)) * (atOther / (atDropped - atOther));
        share = Math.max(least, Math.min(1 - least, share));
      } else share = 0.5;
    }
    return NaN;
  }
}
