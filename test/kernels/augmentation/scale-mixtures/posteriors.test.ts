import { between, evenly, positive, vector } from "../../../exact/domains.js";
import { gamma, inverseGamma, normal, product, student } from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";

const y = [0.3, -0.4, 4, 0.9];
const laplace = (x, centre, scale) => Math.exp(-Math.abs(x - centre) / scale) / (2 * scale);
const autoregression = (series: number[], v: number) => ({
  model: `
    index j in 1..2
    data y[t]
    b[j] ~ Normal(0, var: 10)
    require stable(b)
    y[t] ~ Normal(sum(b[j] * y[t-j] for j), var: ${v})`,
  data: { y: series },
  // The square of partial autocorrelations covers the stationary triangle.
  over: { r: vector(between(-1, 1, 80), between(-1, 1, 80)) },
  weight({ r }) {
    const [one, two] = [r[0] * (1 - r[1]), r[1]];
    const fit = product(series.slice(2), (x, t) =>
      normal(x, one * series[t + 1] + two * series[t], v),
    );
    return (1 - r[1]) * normal(one, 0, 10) * normal(two, 0, 10) * fit;
  },
  given: ({ r }) => [r[0] * (1 - r[1]), r[1], r[1] ** 2],
  report: ({ b }) => [b[0], b[1], b[1] ** 2],
});

const twoRows = (law: string, density: (x: number, scale: number) => number) => ({
  model: `
    data y[t]
    h[first] ~ Normal(0, var: 1)
    h[t] ~ Normal(0.8 * h[t-1], var: 0.5)
    y[t] ~ ${law} scale: exp(h[t] / 2))`,
  data: { y: [0, 4] },
  over: { h: vector(evenly(-6, 7, 50), evenly(-6, 7, 50)) },
  weight: ({ h }) =>
    normal(h[0], 0, 1) *
    normal(h[1], 0.8 * h[0], 0.5) *
    density(0, Math.exp(h[0] / 2)) *
    density(4, Math.exp(h[1] / 2)),
  report: ({ h }) => [h[0], h[1], h[0] * h[1], h[1] ** 2],
});

holdToExact({
  "a log variance under t errors, one of them zero": twoRows("StudentT(0, df: 5,", (x, scale) =>
    student(x, 0, 5, scale),
  ),
  "the same under Laplace errors": twoRows("Laplace(0,", (x, scale) => laplace(x, 0, scale)),
  "a path that the data do not read": {
    model: `
      data y[t]
      m ~ Normal(1, var: 1)
      h[first] ~ Normal(m, var: 1)
      h[t] ~ Normal(h[t-1], var: 0.5)
      y[t] ~ Normal(0, var: 1)`,
    data: { y: [0, 4] },
    over: { m: evenly(-5, 7, 20), h: vector(evenly(-8, 10, 36), evenly(-9, 11, 40)) },
    weight: ({ m, h }) => normal(m, 1, 1) * normal(h[0], m, 1) * normal(h[1], h[0], 0.5),
    report: ({ m, h }) => [m, m * h[1], h[0] * h[1], h[1] ** 2],
  },
  "the location, scale and degrees of freedom of a t": {
    model: `
      data y[t]
      m ~ Normal(0, var: 2)
      v ~ InverseGamma(shape: 6, scale: 3)
      nu ~ Gamma(shape: 4, rate: 1)
      y[t] ~ StudentT(m, df: nu, scale: sqrt(v))`,
    data: { y },
    over: { m: evenly(-4, 5, 40), v: positive(0.05, 40, 24), nu: positive(0.05, 30, 24) },
    weight: ({ m, v, nu }) =>
      normal(m, 0, 2) *
      inverseGamma(v, 6, 3) *
      gamma(nu, 4, 1) *
      product(y, (x) => student(x, m, nu, Math.sqrt(v))),
  },
  "Laplace errors under a Cauchy prior, with a gap": {
    model: `
      data y[t]
      m ~ Cauchy(1, scale: 0.5)
      w ~ Gamma(shape: 6, rate: 4)
      y[t] ~ Laplace(m, scale: 1 / sqrt(w))`,
    data: { y: [...y, NaN] },
    over: { m: evenly(-8, 10, 900), w: positive(0.02, 12, 24) },
    weight: ({ m, w }) =>
      student(m, 1, 1, 0.5) * gamma(w, 6, 4) * product(y, (x) => laplace(x, m, w ** -0.5)),
  },
  "a stationary AR(2), by rejection": autoregression([0.5, 1, 0.7, 1.5, 0.2], 1),
  "the same where the data are explosive, so that most tries fail": autoregression(
    [1, -0.5, 1.5, 2, 4.5],
    0.5,
  ),
});
