const y = Array.from({ length: 30 }, (_, row) => Math.sin(row * row) + (row % 15 < 6 ? 2 : 0));
export const DATA = { y: y.with(5, NaN).with(6, -0) };
export const MODEL = {
  text: `const K = 2
index t in rows
index k in 1..K
data y[t]
P[k] ~ Dirichlet(1) over k
s[t] ~ Categorical(P[s[t-1]])
mu[k] ~ Normal(1, sd: 2)
y[t] ~ Normal(mu[s[t]], sd: 1)
level[t] = mu[s[t]]
`,
};
/** Its chains never converge, so a run with a target climbs to its limit. */
export const STUCK = {
  text: `${MODEL.text}a ~ Cauchy(0, scale: 1)\nb ~ Cauchy(a, scale: 0.0001)\n`,
};
export const FIXED = { chains: 2, warmup: 10, draws: 40, thin: 2, save: ["s", "level"] };
export const TARGET = { chains: 2, warmup: 10, draws: 200, ess: 200, maxSweeps: 700, save: ["s"] };
