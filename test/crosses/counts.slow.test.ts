import { journey } from "./journey.js";

const byRow = <T>(rows: number, cell: (row: number) => T): T[] =>
  Array.from({ length: rows }, (_, row) => cell(row));

const SEASONS = ["winter", "spring", "summer", "autumn"];
const calendar = (rows: number) => ({
  exposure: byRow(rows, (row) => 5 + (row % 7)),
  season: byRow(rows, (row) => SEASONS[row % 4]),
});

journey({
  model: "seasonal-breaks",
  rival: {
    text: `index t in rows
      data y[t]: int
      data exposure[t]
      rate ~ Gamma(shape: 2, rate: 1)
      y[t] ~ Poisson(exposure[t] * rate)`,
  },
  simulate: { data: calendar(120), given: { hazard: 0.03, effect: [1, 1.5, 0.6, 2] } },
  kernels: { regime: /ages of whole segments/, effect: /gamma with Poisson/ },
  truth: { hazard: 0.03, "effect[2]": 1.5, "effect[3]": 0.6, "effect[4]": 2 },
  forecast: { future: calendar(3) },
  scoreFrom: 100,
  sections: ["Parameters in force"],
});
