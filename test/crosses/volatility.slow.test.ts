import { journey } from "./journey.js";

/** A covariate with no pattern that a path could mimic. */
const covariate = (rows: number): number[] =>
  Array.from({ length: rows }, (_, row) => 1.5 * Math.sin(row * row));

/** Empties every 17th cell of `y`, and a stretch of five. */
const withHoles = (data) => ({
  ...data,
  y: Array.from(data.y, (value, row) => (row % 17 === 9 || (row > 60 && row < 66) ? NaN : value)),
});

const steady = (line: string) => ({
  text: `index t in rows
    data y[t]
    mu ~ Normal(0, sd: 2)
    v ~ InverseGamma(shape: 2, scale: 1)
    ${line} ~ Normal(mu, var: v)`,
});

journey({
  model: "volatility-breaks",
  rival: steady("y[t]"),
  simulate: { rows: 200, given: { p: 0.015, phi: 0.6, sigma: 0.4, nu: 6 } },
  kernels: { h: /log chi-square/, s: /h moved to offset them/, mu: /level of h/ },
  truth: { p: 0.015, phi: 0.6, sigma: 0.4, nu: 6 },
  // The number of breaks mixes in about a hundred sweeps.
  fit: { draws: 1500 },
  scoreFrom: 180,
});

journey({
  model: "drifting-slope-stays",
  rival: steady("y[t]"),
  simulate: {
    data: { x: covariate(150) },
    given: { lambda: [20, 12], sig: [0.3, 1.5], tau: 100, a: 0.5 },
  },
  data: withHoles,
  kernels: { beta: /banded precision/, s: /states and ages/, lambda: /counts of stays/ },
  truth: { "lambda[1]": 20, "lambda[2]": 12, "sig[1]": 0.3, "sig[2]": 1.5, tau: 100, a: 0.5 },
  forecast: { future: { x: covariate(3) } },
  scoreFrom: 130,
});

const GARCH = { alpha: 0.05, gamma: 0.15, beta: 0.5, nu: 6, mu: 0.05 };
const STICKY = [
  [0.97, 0.03],
  [0.03, 0.97],
];

journey({
  model: "switching-leverage-garch",
  rival: steady("y[t]"),
  simulate: { rows: 200, given: { ...GARCH, P: STICKY, omega: [0.1, 2] } },
  kernels: { gamma: /method of scoring/, s: /surrogate filter/ },
  truth: { ...GARCH, "omega[1]": 0.1, "omega[2]": 2 },
  scoreFrom: 170,
});

const REALIZED = { phi: 0.5, leverage: -0.2, sigma: 0.25, skew: 1.3 };

journey({
  model: "realized-variance",
  rival: steady("log(y[t])"),
  simulate: {
    data: { r: covariate(120) },
    presample: { y: 1 },
    given: { ...REALIZED, P: STICKY, c: [-0.6, 0.5] },
  },
  data: withHoles,
  kernels: { s: /forward filtering/ },
  truth: { ...REALIZED, "c[1]": -0.6, "c[2]": 0.5 },
  forecast: { future: { r: covariate(3) } },
  scoreFrom: 105,
});
