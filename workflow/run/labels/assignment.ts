/**
 * The one-to-one pairing with the largest total score, by the Hungarian method (Kuhn 1955).
 * `scores[row * size + column]` must be finite. Entry `column` of the result is its row.
 */
export function bestAssignment(scores: Float64Array, size: number): Int32Array {
  // Column `size` is a dummy, from which each new row's augmenting path sets out.
  const rowOf = new Int32Array(size + 1).fill(-1);
  const rowPrice = new Float64Array(size);
  const columnPrice = new Float64Array(size + 1);
  const slack = new Float64Array(size);
  const cameFrom = new Int32Array(size);
  const reached = new Uint8Array(size + 1);
  for (let newRow = 0; newRow < size; newRow++) {
    let column = size;
    rowOf[column] = newRow;
    slack.fill(Infinity);
    reached.fill(0);
    while (rowOf[column] >= 0) {
      reached[column] = 1;
      const row = rowOf[column];
      let nearest = -1;
      for (let next = 0; next < size; next++) {
        if (reached[next]) continue;
        const cost = -scores[row * size + next] - rowPrice[row] - columnPrice[next];
        if (cost < slack[next]) {
          slack[next] = cost;
          cameFrom[next] = column;
        }
        if (nearest < 0 || slack[next] < slack[nearest]) nearest = next;
      }
      const step = slack[nearest];
      for (let each = 0; each <= size; each++) {
        if (reached[each]) {
          rowPrice[rowOf[each]] += step;
          columnPrice[each] -= step;
        } else slack[each] -= step;
      }
      column = nearest;
    }
    for (; column !== size; column = cameFrom[column]) rowOf[column] = rowOf[cameFrom[column]];
  }
  return rowOf.slice(0, size);
}
