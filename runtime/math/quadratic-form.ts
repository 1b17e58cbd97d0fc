export function quadraticForm(vector: Float64Array, matrix: Float64Array, n: number): number {
  let sum = 0;
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < n; column++)
      sum += vector[row] * matrix[row * n + column] * vector[column];
  }
  return sum;
}
