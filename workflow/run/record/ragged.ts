/** One list of numbers a draw, packed: draw d lies from `bounds[d]` up to `bounds[d + 1]`. */
export interface Ragged {
  values: Float64Array;
  bounds: Float64Array;
}

export function drawOf({ values, bounds }: Ragged, draw: number): Float64Array {
  return values.subarray(bounds[draw], bounds[draw + 1]);
}

/** Numbers that are only ever added to. */
export class NumberLog {
  length: number;

  /** It takes over the numbers that it starts from. */
  constructor(private values: Float64Array = new Float64Array(0)) {
    this.length = values.length;
  }

  /** Zeroed room for more numbers, to be filled before the next call. */
  append(count: number): Float64Array {
    const start = this.reserve(count);
    return this.values.subarray(start, start + count);
  }

  push(value: number): void {
    const at = this.reserve(1);
    this.values[at] = value;
  }

  result(): Float64Array {
    return this.values.slice(0, this.length);
  }

  private reserve(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.values.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    return start;
  }
}

export class RaggedLog {
  private readonly values: NumberLog;
  private readonly bounds: NumberLog;

  constructor(saved?: Ragged) {
    this.values = new NumberLog(saved?.values);
    this.bounds = new NumberLog(saved?.bounds ?? Float64Array.of(0));
  }

  /** Zeroed room for the next draw, to be filled before the next call. */
  append(length: number): Float64Array {
    this.bounds.push(this.values.length + length);
    return this.values.append(length);
  }

  result(): Ragged {
    return { values: this.values.result(), bounds: this.bounds.result() };
  }
}
