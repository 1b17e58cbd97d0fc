import { Random } from "../../../runtime/random.js";

export const SWITCHING = (K) => `
index t in rows
index k in 1..${K === Infinity ? "" : K}
data y[t]
${K === Infinity ? "g ~ Stick(1) over k\nP[k] ~ DP(g)" : "P[k] ~ Dirichlet(1) over k"}
mu[k] ~ Normal(0, sd: 3)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], sd: 1)`;

/** Means of -2 and 2 that take turns every 12 rows, the higher first. */
export function switchingData(rows) {
  const random = new Random(5);
  const s = Array.from({ length: rows }, (_, row) => 1 - (Math.floor(row / 12) % 2));
  return { s, y: s.map((label) => 4 * label - 2 + random.normal()) };
}

export const KNOWN_HMM = `
index t in rows
index k in 1..2
data y[t]
P = [[0.9, 0.1], [0.2, 0.8]]
mu = [1, -1]
s[first] ~ Categorical([0.3, 0.7])
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], sd: 1)`;

/** The forward algorithm for KNOWN_HMM. */
export function forward(y) {
  const moves = [
    [0.9, 0.1],
    [0.2, 0.8],
  ];
  let shares;
  return y.map((value) => {
    const density = [1, -1].map((mean) =>
      Number.isNaN(value) ? 1 : Math.exp(-((value - mean) ** 2) / 2) / Math.sqrt(2 * Math.PI),
    );
    const joint = [0, 1].map((from) =>
      [0, 1].map(
        (to) =>
          density[to] *
          (shares ? shares[from] * moves[from][to] : from === to ? [0.3, 0.7][to] : 0),
      ),
    );
    const total = joint.flat().reduce((a, b) => a + b);
    shares = [0, 1].map((to) => (joint[0][to] + joint[1][to]) / total);
    return {
      logDensity: Math.log(total),
      second: shares[1],
      change: (joint[0][1] + joint[1][0]) / total,
    };
  });
}
