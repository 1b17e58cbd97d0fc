import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { formatForecast } from "../../workflow/forecast/format.js";
import { journey } from "./journey.js";

const byRow = <T>(rows: number, cell: (row: number) => T): T[] =>
  Array.from({ length: rows }, (_, row) => cell(row));

const wave = (rows: number, speed: number) => byRow(rows, (row) => 1.5 * Math.sin(speed * row));

const withHoles = (data) => ({ ...data, y: data.y.map((y, row) => (row % 25 === 7 ? null : y)) });

const SEASONS = ["winter", "spring", "summer", "autumn"];
const calendar = (rows: number) => ({
  exposure: byRow(rows, (row) => 5 + (row % 7)),
  season: byRow(rows, (row) => SEASONS[row % 4]),
});

const plain = (...lines: string[]) => ({
  text: ["index t in rows", "data y[t]: int", ...lines].join("\n"),
});
const ONE_RATE = plain("rate ~ Gamma(shape: 2, rate: 0.2)", "y[t] ~ Poisson(rate)");

const missingCells = (folder: string): string[][] =>
  readFileSync(join(folder, "missing.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));

journey({
  model: "sticky-counts",
  rival: ONE_RATE,
  simulate: { data: { x: wave(100, 1.7) }, given: { b: 0.4, phi: 8 } },
  data: withHoles,
  kernels: { s: /beam sampling/ },
  truth: { b: 0.4, phi: 8 },
  fit: { warmup: 100, draws: 200 },
  forecast: { future: { x: wave(3, 1) } },
  scoreFrom: 85,
  sections: ["Transitions"],
});

journey({
  model: "seasonal-breaks",
  rival: plain(
    "data exposure[t]",
    "rate ~ Gamma(shape: 2, rate: 1)",
    "y[t] ~ Poisson(exposure[t] * rate)",
  ),
  simulate: { data: calendar(120), given: { hazard: 0.03, effect: [1, 1.5, 0.6, 2] } },
  kernels: { regime: /ages of whole segments/, effect: /gamma with Poisson/ },
  truth: { hazard: 0.03, "effect[2]": 1.5, "effect[3]": 0.6, "effect[4]": 2 },
  forecast: { future: calendar(3) },
  scoreFrom: 100,
  sections: ["Parameters in force"],
});

const P = [
  [0.95, 0.05],
  [0.05, 0.95],
];

journey({
  model: "inflated-counts",
  rival: ONE_RATE,
  simulate: { rows: 150, given: { P, mu: [0.7, 2.5], phi: 0.7, sigma: 0.2, psi: 0.75 } },
  data: withHoles,
  kernels: { h: /Laplace/, mu: /level of h, with mu moved/, s: /with h moved to offset it/ },
  truth: { "mu[1]": 0.7, "mu[2]": 2.5, "P[1,1]": 0.95, phi: 0.7, sigma: 0.2, psi: 0.75 },
  scoreFrom: 130,
  sections: ["Latent paths"],
  inspect({ folder, forecast }) {
    // As if some draw had left a regime empty.
    forecast.rows[0].regimes.s.new = 0.01;
    expect(formatForecast(forecast)).toMatch(/regime 1 +regime 2\n/);
    const likeliest = missingCells(folder).map((cells) => cells.at(-1));
    expect(likeliest).toEqual(Array(6).fill(expect.stringMatching(/^\d+$/)));
  },
});

journey({
  model: "probit-mixture",
  rival: plain("p ~ Beta(1, 1)", "y[t] ~ Bernoulli(p)"),
  simulate: { data: { x: wave(150, 1.7), w: wave(150, 0.6) }, given: { c: 1.2 } },
  // As R writes a logical column.
  data: (data) => withHoles({ ...data, y: data.y.map((y) => (y ? "TRUE" : "FALSE")) }),
  kernels: { z: /split-merge/, b: /joint normal[^]*slice sampling/ },
  truth: { c: 1.2 },
  forecast: { future: { x: wave(3, 1), w: wave(3, 2) } },
  scoreFrom: 110,
  inspect({ folder }) {
    const cells = missingCells(folder);
    expect(cells).toHaveLength(6);
    for (const [, , , mean, , , likeliest] of cells)
      expect(likeliest).toBe(+mean > 0.5 ? "1" : "0");
  },
});
