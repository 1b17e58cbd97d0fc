/** The value that occurs most, or the first of those that do, with its share of them all. */
export function commonest(values: readonly number[]): { value: number; share: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value, count] = [...counts].reduce((best, each) => (each[1] > best[1] ? each : best));
  return { value, share: count / values.length };
}

export function stepsOf(positions: readonly number[]): number[] {
  return positions.slice(1).map((position, at) => position - positions[at]);
}
