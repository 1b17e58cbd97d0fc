import { bestAssignment } from "../workflow/run/labels/assignment.js";

/** The share of rows that are mislabelled under the best one-to-one matching, over all the sequences. */
export function hammingError(truth: readonly number[], found: readonly unknown[]): number {
  const names = [...new Set(found)];
  const size = Math.max(names.length, ...new Set(truth.map((state) => state + 1)));
  const shared = new Float64Array(size * size);
  truth.forEach((state, row) => shared[state * size + names.indexOf(found[row])]++);
  const matched = bestAssignment(shared, size).reduce(
    (sum, state, name) => sum + shared[state * size + name],
    0,
  );
  return 1 - matched / truth.length;
}
