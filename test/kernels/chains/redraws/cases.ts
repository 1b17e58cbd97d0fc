import * as f from "../../../exact/formulas.js";

/** The model of Elliott and Teh (2016) with its hyperparameters fixed. */
export const MOSAIC = `const K = inf
index k in 1..K
index i in 1..size(x)
data x[t]: vector
omega ~ Stick(3) over k
w[t] ~ DP(omega)
z[first, i] ~ Categorical(w[first])
z[t, i] ~ Categorical(0.75 * onehot(z[t-1, i]) + 0.25 * w[t])
theta[t, k] ~ Beta(0.5, 0.5)
x[t, i] ~ Bernoulli(theta[t, z[t, i]])`;

export const ALLELES = [
  [1, 1],
  [1, NaN],
  [0, 0],
];

/** A flat array of labels as its rows. */
export function byRow(labels: number[], chains: number): number[][] {
  return Array.from({ length: labels.length / chains }, (_, t) =>
    labels.slice(t * chains, (t + 1) * chains),
  );
}

/** The probability of a row of labels given the row before, over every choice of who jumps. */
export function jumpsInto(
  now: number[],
  before: number[] | undefined,
  chance: number,
  masses: number[],
): number {
  if (!before) return f.urn(now, masses);
  let total = 0;
  for (let choice = 0; choice < 2 ** now.length; choice++) {
    const jumps = now.map((_, i) => (choice >> i) & 1);
    if (now.some((label, i) => !jumps[i] && label !== before[i])) continue;
    const jumpers = now.filter((_, i) => jumps[i]);
    total += f.product(jumps, (jump) => f.bernoulli(jump, chance)) * f.urn(jumpers, masses);
  }
  return total;
}

/** The observed cells of a row, in groups by label. */
export function observedGroups(labels: number[], cells: number[]): number[][] {
  return f.groups(labels, cells).map((group) => group.filter((cell) => !Number.isNaN(cell)));
}
