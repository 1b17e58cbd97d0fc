/** Working space that grows on demand. Its contents last until a longer one is asked for. */
export class Scratch {
  private buffer = new Float64Array(0);

  take(length: number): Float64Array {
    if (this.buffer.length < length) this.buffer = new Float64Array(2 * length);
    return this.buffer;
  }
}
