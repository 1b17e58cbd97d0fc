/** Working space that grows on demand. Nothing in it lasts from one call to the next. */
export class Scratch {
  private buffer = new Float64Array(0);

  take(length: number): Float64Array {
    if (this.buffer.length < length) this.buffer = new Float64Array(2 * length);
    return this.buffer;
  }
}
