import { addProduct } from "./forward";

export function scoreSquares(
  byState: usize,
  byRow: usize,
  score: usize,
  products: usize,
  rows: usize,
  states: usize,
): void {
  if (products == 1) scoreRows(1, byState, byRow, score, 1, rows, states);
  else if (products == 2) scoreRows(2, byState, byRow, score, 2, rows, states);
  else if (products == 3) scoreRows(3, byState, byRow, score, 3, rows, states);
  else scoreRows(4, byState, byRow, score, products, rows, states);
}

/** `few` is a constant once inlined: the number of products, or 4 for any more than 3. */
@inline
function scoreRows(
  few: i32,
  byState: usize,
  byRow: usize,
  score: usize,
  products: usize,
  rows: usize,
  states: usize,
): void {
  const column = rows << 3;
  for (let k: usize = 0; k < states; k++) {
    const own = byState + k * ((products + 2) << 3);
    const level = v128.load64_splat(own);
    const weight = v128.load64_splat(own, 8);
    const a = v128.load64_splat(own, 16);
    const b = few > 1 ? v128.load64_splat(own, 24) : a;
    const c = few > 2 ? v128.load64_splat(own, 32) : a;
    let out = score + k * column;
    // What spills past the last row is overwritten by the next state.
    for (let row = byRow; row < byRow + column; row += 64, out += 64) {
      const first = scorePair(few, own, row, column, products, level, weight, a, b, c);
      const second = scorePair(few, own, row + 16, column, products, level, weight, a, b, c);
      const third = scorePair(few, own, row + 32, column, products, level, weight, a, b, c);
      const fourth = scorePair(few, own, row + 48, column, products, level, weight, a, b, c);
      v128.store(out, first);
      v128.store(out, second, 16);
      v128.store(out, third, 32);
      v128.store(out, fourth, 48);
    }
  }
}

@inline
function scorePair(few: i32, own: usize, row: usize, column: usize, products: usize, level: v128, weight: v128, a: v128, b: v128, c: v128): v128 {
  let gap = f64x2.mul(a, v128.load(row + 2 * column));
  if (few > 1) gap = addProduct(gap, b, v128.load(row + 3 * column));
  if (few > 2) gap = addProduct(gap, c, v128.load(row + 4 * column));
  for (let part: usize = 5; few > 3 && part < products + 2; part++) {
    gap = addProduct(gap, v128.load64_splat(own + (part << 3)), v128.load(row + part * column));
  }
  const sum = addProduct(level, f64x2.mul(weight, v128.load(row + column)), f64x2.mul(gap, gap));
  return v128.and(sum, f64x2.ne(v128.load(row), f64x2.splat(0)));
}
