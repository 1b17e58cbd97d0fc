/** Working space that grows on demand. Its contents last until a longer one is asked for. */
export class Scratch {
  private buffer = new Float64Array(0);

  take(length: number): Float64Array {
    if (this.buffer.length < length) this.buffer = new Float64Array(2 * length);
    return this.buffer;
  }
}

/** A longer array of the same kind that begins with the old one's contents, and then has zeros. */
export function lengthened<Values extends Float64Array | Int32Array | Uint8Array>(
  old: Values,
  length: number,
): Values {
  const longer = new (old.constructor as new (length: number) => Values)(length);
  longer.set(old);
  return longer;
}
