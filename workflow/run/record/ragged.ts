/** One list of numbers a draw, packed: draw d lies from `bounds[d]` up to `bounds[d + 1]`. */
export interface Ragged {
  values: Float64Array;
  bounds: Float64Array;
}

export function drawOf({ values, bounds }: Ragged, draw: number): Float64Array {
  return values.subarray(bounds[draw], bounds[draw + 1]);
}

export class RaggedLog {
  private values: Float64Array = new Float64Array(1024);
  private readonly bounds: number[] = [0];

  /** Zeroed room for the next draw, to be filled before the next call. */
  append(length: number): Float64Array {
    const start = this.bounds[this.bounds.length - 1];
    if (start + length > this.values.length) {
      const larger = new Float64Array(2 * (start + length));
      larger.set(this.values);
      this.values = larger;
    }
    this.bounds.push(start + length);
    return this.values.subarray(start, start + length);
  }

  result(): Ragged {
    const length = this.bounds[this.bounds.length - 1];
    return { values: this.values.slice(0, length), bounds: Float64Array.from(this.bounds) };
  }
}
