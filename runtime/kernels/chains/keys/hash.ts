/** What one position of a tuple adds to its hash. A sum of these can be updated a position at a time. */
export function hashOfEntry(position: number, value: number): number {
  let mixed = Math.imul(value + Math.imul(position + 1, 0x3c6ef372), 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

export function hashOfTuple(tuple: Float64Array, start: number, width: number): number {
  let hash = 0;
  for (let at = 0; at < width; at++) hash = (hash + hashOfEntry(at, tuple[start + at])) | 0;
  return hash;
}
