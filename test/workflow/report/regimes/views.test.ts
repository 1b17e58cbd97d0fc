import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { runContext, type RunContext } from "../../../../workflow/report/context.js";
import { columnsOf } from "../../../../workflow/report/regimes/columns.js";
import { buildRegimeCounts } from "../../../../workflow/report/regimes/counts.js";
import { buildDensities } from "../../../../workflow/report/regimes/density.js";
import { wholeDraws } from "../../../../workflow/report/regimes/draws.js";
import { OTHER } from "../../../../workflow/report/regimes/labels.js";
import { buildMultiples } from "../../../../workflow/report/regimes/multiples.js";
import { buildPanels } from "../../../../workflow/report/regimes/panels.js";
import { buildScatters } from "../../../../workflow/report/regimes/scatter.js";
import { buildSharing } from "../../../../workflow/report/regimes/sharing.js";
import { buildRegimeTables } from "../../../../workflow/report/regimes/table.js";
import { transitionMatrixOf } from "../../../../workflow/report/regimes/transition-matrix.js";
import { buildTransitions, matchLabels } from "../../../../workflow/report/regimes/transitions.js";
import { inRepository, workspace } from "../../../cli/stickle.js";

const { path, write, json } = workspace();
const normal = (x: number, mean: number) =>
  Math.exp(-((x - mean) ** 2) / 2) / Math.sqrt(2 * Math.PI);

/** Every draw is kept whole, and with no parameters the draws are independent. */
const DRAWS = 250;
function fitted(name: string, model: string, data: string, ...options: string[]): RunContext {
  write(`${name}.stk`, model);
  write(`${name}.csv`, data);
  const length = ["--chains", "1", "--warmup", "5", "--draws", String(DRAWS)];
  json("fit", `${name}.stk`, `${name}.csv`, ...length, "-o", name, ...options);
  return runContext(path(name));
}

describe("a chain on two sequences, held to enumeration", () => {
  const y = [0.2, 1.1, 2.4, 0.9, 1.8, -0.3, 1.2];
  const rows = y.map((value, row) => `${row < 4 ? `a,${2000 + row}` : `b,${1998 + row}`},${value}`);
  const STAY = [0.9, 0.6];
  const model = `index t in rows by firm
data y[t]
s[first] ~ Categorical([0.5, 0.5])
s[t] ~ Categorical(if s[t-1] == 1 then [0.9, 0.1] else [0.4, 0.6])
y[t] ~ Normal(2 * (s[t] - 1), sd: 1)
`;
  const paths = Array.from({ length: 2 ** y.length }, (_, bits) => {
    const s = y.map((_, row) => (bits >> row) & 1);
    const move = (row: number) =>
      row % 4 === 0 ? 0.5 : s[row] === s[row - 1] ? STAY[s[row]] : 1 - STAY[s[row - 1]];
    return {
      s,
      weight: y.reduce((all, value, row) => all * move(row) * normal(value, 2 * s[row]), 1),
    };
  });
  const total = (of: (s: number[]) => number) =>
    paths.reduce((sum, { s, weight }) => sum + weight * of(s), 0);
  const expected = (of: (s: number[]) => number) => total(of) / total(() => 1);
  const fourErrors = (p: number) => 4 * Math.sqrt((p * (1 - p)) / DRAWS) + 0.005;
  let run: RunContext;
  beforeAll(() => void (run = fitted("chain", model, ["firm,year,y", ...rows].join("\n"))));

  it("gives the chance that two rows share a regime", async () => {
    const [{ percents }] = (await buildSharing(run))!;
    expect(percents).toHaveLength(y.length);
    percents.forEach((row, i) =>
      row.forEach((percent, j) => {
        const exact = expected((s) => Number(s[i] === s[j]));
        expect(Math.abs(percent / 100 - exact)).toBeLessThan(fourErrors(exact));
      }),
    );
  });

  it("counts moves where no matrix is named, and none from one sequence to the next", async () => {
    const [{ probabilities, to, caption }] = (await buildTransitions(run))!;
    expect(to).toEqual(["1", "2"]);
    expect(caption).toContain("shares of the moves");
    for (const from of [0, 1]) {
      const leaving = (s: number[]) => [1, 2, 3, 5, 6].filter((row) => s[row - 1] === from);
      const staying = (s: number[]) => leaving(s).filter((row) => s[row] === from).length;
      const moves = expected((s) => leaving(s).length);
      const exact = expected(staying) / moves;
      const variance = expected((s) => (staying(s) - exact * leaving(s).length) ** 2) / DRAWS;
      expect(Math.abs(probabilities[from][from] - exact)).toBeLessThan(
        (4 * Math.sqrt(variance)) / moves,
      );
    }
  });

  it("puts each sequence on its own years", async () => {
    const [{ axis, lines }] = (await buildPanels(run))!;
    expect(axis).toMatchObject({ kind: "year", domain: [1999.5, 2004.5] });
    expect(lines.map(({ name, edges }) => [name, edges[0]])).toEqual([
      ["a", 1999.5],
      ["b", 2001.5],
    ]);
    const regimes = lines.flatMap((line) => line.regimes!);
    lines
      .flatMap(({ strengths }) => strengths)
      .forEach((strength, row) => {
        const exact = expected((s) => Number(s[row] + 1 === regimes[row]));
        expect(Math.abs(strength - exact)).toBeLessThan(fourErrors(exact));
      });
  });

  it("finds the fit's rows among those of an update", async () => {
    write(
      "more.csv",
      ["firm,year,y", ...rows.toSpliced(4, 0, "a,2004,0.5"), "b,2005,1"].join("\n"),
    );
    json("update", "chain", "more.csv");
    const { sampler, placeOf, remark } = await wholeDraws(runContext(path("chain")));
    expect(Array.from(placeOf, (place) => sampler.read("y")[place])).toEqual(y);
    expect(remark).toContain("2005");
  });
});

describe("a mixture with known parameters", () => {
  const y = [-1, 0.5, 4, 3, 5.5, 0, 4.5, 2.6];
  const model = `index t in rows
data y[t]
data u[t]: vector
z[t] ~ Categorical([0.3, 0.7])
y[t] ~ Normal(4 * (z[t] - 1) + 0.5 * y[t-1], sd: 1)
u[t] ~ Normal([20 * (z[t] - 1), 0], var: [1, 1])
`;
  const clusters = y.map((value) => (value > 2 ? 2 : 1));
  const rows = y.map((value, row) => `${value},${20 * (clusters[row] - 1)},${row / 8}`);
  let run: RunContext;
  beforeAll(() => {
    run = fitted("mixture", model, ["y,a,b", ...rows].join("\n"), "--bind", "u=[a, 2 * b]");
  });

  it("has the density of a fresh row, given the observed row before", async () => {
    const [{ x, density, bars }] = (await buildDensities(run))!;
    const given = (at: number, lag: number) =>
      0.3 * normal(at, lag / 2) + 0.7 * normal(at, 4 + lag / 2);
    const lags = y.slice(0, -1);
    x.forEach((at, cell) => {
      const exact = lags.reduce((sum, lag) => sum + given(at, lag), 0) / lags.length;
      expect(Math.abs(density[cell] - exact)).toBeLessThan(
        4 * Math.sqrt(exact / 4e5 / (x[1] - x[0])),
      );
    });
    const area = (regime: string) =>
      bars.reduce(
        (sum, bar) =>
          sum + Number(bar.regime === regime) * (bar.to - bar.from) * (bar.high - bar.low),
        0,
      );
    expect(area("1")).toBeCloseTo(2 / 7, 9);
    expect(area("2")).toBeCloseTo(5 / 7, 9);
  });

  it("scatters the modelled rows by cluster, and names the columns as they were bound", () => {
    const [{ columns, regimes }] = buildScatters(run)!;
    expect(regimes).toEqual(clusters.slice(1).map(String));
    expect(columns[1]).toEqual({
      label: "2 * b",
      values: [1, 2, 3, 4, 5, 6, 7].map((row) => row / 4),
    });
    expect(buildMultiples(run)!.series.map(({ label }) => label)).toEqual(["y", "a", "2 * b"]);
  });

  it("sorts the rows by cluster, and has no transitions", async () => {
    const [{ regimes, percents }] = (await buildSharing(run))!;
    expect(regimes.join("")).toBe("1122222");
    expect(percents.at(-1)).toEqual([0, 0, 100, 100, 100, 100]);
    expect(await buildTransitions(run)).toBeUndefined();
    expect(buildRegimeCounts(run)).toBeUndefined();
  });
});

describe("a stored run of an unbounded chain", () => {
  const run = runContext(inRepository("test/formats/1/finished"));
  const { regimes, occupied } = run.summary.labels.s;

  it("has the summary's regimes and their number", () => {
    const [table] = buildRegimeTables(run)!;
    expect(table.regimes).toEqual(regimes.map(({ name }) => name));
    const [[mean]] = table.measures.find(({ name }) => name === "mu")!.cells;
    expect(Number(mean) / regimes[0].parameters.mu.mean!).toBeCloseTo(1, 2);
    expect(buildRegimeCounts(run)![0].occupied).toEqual(occupied);
  });

  it("has the summary's chances of staying on its diagonal, and the rest under other", async () => {
    const [{ from, to, probabilities }] = (await buildTransitions(run))!;
    expect(to).toEqual([...from, "other"]);
    probabilities.forEach((row, at) => {
      expect(row.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
      const { presence, parameters } = regimes[at];
      if (presence === 1) expect(row[at]).toBeCloseTo(parameters["P[self]"].mean!, 2);
    });
  });
});

it("matches labels to regimes one to one, by the rows that they share", () => {
  const rows = [...Array(20).keys()];
  const where = (holds: (row: number) => boolean) =>
    Float64Array.from(rows, (row) => Number(holds(row)));
  const shares = new Map([
    [1, where((row) => row < 10)],
    [2, where((row) => row >= 10)],
  ]);
  const drawn = Int32Array.from(rows, (row) => (row < 12 ? 2 : row < 19 ? 0 : 1));
  expect(matchLabels(drawn, 4, rows, shares, true)).toEqual([2, OTHER, 1, OTHER]);
  const merged = drawn.map((label) => (label === 1 ? 1 : 0));
  expect(matchLabels(merged, 2, rows, shares, true)).toEqual([1, OTHER]);
  expect(matchLabels(merged, 2, rows, shares, false)).toEqual([1, 2]);
});

it.each([
  ["markov-switching", "P"],
  ["sticky-hdp-hmm", "P"],
  ["hdp-hsmm", undefined],
  ["binary-states", undefined],
  ["logistic-transitions", undefined],
])("takes the transition matrix of %s to be %s", (model, matrix) => {
  const source = readFileSync(inRepository(`models/markov/${model}.stk`), "utf8");
  expect(transitionMatrixOf(source, "s")).toBe(matrix);
});

it.each([
  ["s[t] ~ Categorical(P[s[t-1]])", "P"],
  ["s[t, i] ~ Categorical(P[s[t-1, i]])", "P"],
  ["s[t, i] ~ Categorical(P[s[t-1, 1]])", undefined],
  ["s[t] ~ Categorical(P[s[t-2]])", undefined],
  ["s[t] ~ Categorical(P[z[t-1]])", undefined],
  ["s[t] ~ Categorical(P[g[t], s[t-1]])", undefined],
])("takes the transition matrix of %s to be %s", (line, matrix) => {
  expect(transitionMatrixOf(`index t in rows\n${line}`, "s")).toBe(matrix);
});

it("lists a matrix's diagonal first, under the names that were bound", () => {
  const S = { size: 2, values: Float64Array.of(1, 2, 2, 3, 4, 5, 5, 6) };
  const dataset = { data: { rows: 2, series: { S } }, bindings: { S: "[aa, ab, bb]" } };
  const columns = columnsOf(dataset as never, { name: "S", type: "matrix" } as never);
  expect(columns.map(({ label, values }) => [label, ...values()])).toEqual([
    ["aa", 1, 4],
    ["bb", 3, 6],
    ["ab", 2, 5],
  ]);
});
