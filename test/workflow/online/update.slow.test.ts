import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import type * as Library from "../../../index.js";
import { withLock } from "../../../workflow/folder/lock.js";
import { formatSummary } from "../../../workflow/summary/format.js";
import { inRepository, workspace } from "../../cli/stickle.js";
import { forward, KNOWN_HMM, SWITCHING, switchingData } from "./cases.js";

const { fit, summary, update }: typeof Library = await import(inRepository("dist/index.js"));
const { path, read, write, node, stickle, json } = workspace();
const QUICK = { chains: 2, threads: 1, warmup: 50, draws: 200 };
const years = (count, first = 1901) => Array.from({ length: count }, (_, at) => first + at);
const contents = (run) =>
  readdirSync(path(run), { recursive: true, withFileTypes: true }).map((entry) => [
    entry.name,
    entry.isFile() && readFileSync(`${entry.path}/${entry.name}`, "base64"),
  ]);

it("filters new rows as the forward algorithm does, one update after another", async () => {
  const y = switchingData(40).y.map((value, row) => (row === 33 ? NaN : value / 2));
  await fit(
    { text: KNOWN_HMM },
    { y },
    { ...QUICK, chains: 4, draws: 250, to: 30, out: path("known") },
  );
  const first = await update(path("known"), { y }, { to: 31 });
  const rest = await update(path("known"), { y });
  expect(first.sweeps).toBe(0);
  const exact = forward(y).slice(30);
  [...first.filtered, ...rest.filtered].forEach(({ date, log_predictive, regimes }, at) => {
    expect(date).toBe(String(31 + at));
    // 1,000 states: four standard errors of a probability are 0.063.
    expect(Math.abs(regimes.s.probabilities[2] - exact[at].second)).toBeLessThan(0.063);
    expect(Math.abs(regimes.s.change - exact[at].change)).toBeLessThan(0.063);
    expect(Math.abs(log_predictive - exact[at].logDensity)).toBeLessThan(0.12);
  });
  expect(read("known/filtered.csv").trim().split("\n")).toHaveLength(11);
});

it("reaches the closed form for the longer data, with mean(y) frozen at the fit", async () => {
  const y = [0.5, -0.3, 0.1, ...switchingData(24).y.map((value) => value / 4 + 2)];
  const text =
    "index t in rows\ndata y[t]\nmu ~ Normal(mean(y), sd: 0.2)\ny[t] ~ Normal(mu, sd: 1)";
  await fit({ text }, { y }, { ...QUICK, chains: 8, to: 3, out: path("normal") });
  const result = await update(path("normal"), { y });
  let [precision, total, exact] = [25, 2.5, 0];
  y.forEach((value, row) => {
    const variance = 1 + 1 / precision;
    if (row >= 3)
      exact -= (Math.log(2 * Math.PI * variance) + (value - total / precision) ** 2 / variance) / 2;
    [precision, total] = [precision + 1, total + value];
  });
  expect(result.sweeps).toBeGreaterThan(0);
  expect(Math.abs(result.log_predictive - exact)).toBeLessThan(4 * result.mcse);
  const { mean, mcse } = result.forecast.rows[0].series.y;
  expect(Math.abs(mean - total / precision)).toBeLessThan(4 * mcse);
});

it.each([2, Infinity])(
  "agrees with a fresh fit about the last row's regime, with K = %d",
  async (K) => {
    const { y } = switchingData(42);
    // Between the two means, so that the regime is in doubt.
    y.push(0.4);
    const model = { text: SWITCHING(K) };
    const settings = { ...QUICK, warmup: 200, draws: 1000 };
    const before = await fit(model, { y }, { ...settings, to: 36, out: path(`short-${K}`) });
    const after = await fit(model, { y }, { ...settings, out: path(`long-${K}`) });
    const lower = ({ summary }) => summary.labels.s.regimes.find((one) => one.share > 0.2).name;
    const { filtered } = await update(before.folder, { y });
    const [header, ...lines] = read(`long-${K}/rows.csv`)
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const smoothed = Number(lines.at(-1)[header.indexOf(`s.prob.${lower(after)}`)]);
    // Each side has at least 500 effective draws.
    expect(
      Math.abs(filtered.at(-1).regimes.s.probabilities[lower(before)] - smoothed),
    ).toBeLessThan(0.126);
    expect(filtered.at(-2).regimes.s.probabilities[lower(before)]).toBeGreaterThan(0.8);
  },
);

describe("the rows that a run holds", () => {
  const text = `index t in rows
data y[t]
data c[t]: category
index v in levels(c)
a[v] ~ Normal(0, sd: 3)
y[t] ~ Normal(a[c[t]], sd: 1)`;
  const lines = [
    "1901,1,a",
    "1902,2,b",
    "1903,NA,a",
    "1904,4,b",
    "1905,5,a",
    "1906,7,b",
    "1907,8,b",
  ];
  const file = (name, rows) => (write(name, ["year,x,c", ...rows].join("\n")), path(name));
  const copy = (name) => (cpSync(path("held"), path(name), { recursive: true }), path(name));

  it("are fitted", async () => {
    const options = { ...QUICK, bind: { y: "diff(x)" }, to: 1905, out: path("held") };
    expect((await fit({ text }, file("all.csv", lines), options)).summary.rows).toBe(4);
  });

  it.each([
    [
      lines.with(1, "1902,2.5,b"),
      /line 3: at 1902 \(row 1 of the run\), y = diff\(x\) was 1 and is now 1.5/,
    ],
    [lines.with(2, "1903,3,a"), /at 1903 .* was missing and is now 1/],
    [lines.with(3, "1904,4,a"), /at 1904 .* c was "b" and is now "a"/],
    [lines.toSpliced(3, 1), /no longer has 1904/],
    [lines.slice(0, 4), /no longer has 1905/],
    [lines.slice(5), /look back 1 row/],
    [lines.with(6, "1907,8,z"), /line 8.*"z" is a new level of c/],
  ])("must not change: %j", async (rows, message) => {
    const before = contents("held");
    await expect(update(path("held"), file("bad.csv", rows))).rejects.toThrow(message);
    expect(contents("held")).toEqual(before);
  });

  it("are left alone when nothing is new", async () => {
    const before = contents("held");
    expect((await update(path("held"), path("all.csv"), { to: 1904 })).filtered).toEqual([]);
    expect(contents("held")).toEqual(before);
  });

  it("are kept from a second update while one is going on", async () => {
    await withLock(copy("busy"), () =>
      expect(update(path("busy"), path("all.csv"))).rejects.toThrow(/is in use/),
    );
  });

  it("need not be repeated", async () => {
    const future = { c: ["a"] };
    const whole = await update(copy("whole"), path("all.csv"), { future });
    expect(await update(copy("tail"), file("tail.csv", lines.slice(4)), { future })).toMatchObject({
      filtered: whole.filtered,
      forecast: whole.forecast,
    });
    expect(whole.filtered.map(({ date }) => date)).toEqual(["1906", "1907"]);
    const text = formatSummary(summary(path("whole"))).replaceAll("\n", " ");
    expect(text).toContain(
      "cover the 4 rows of the fit, to 1905. The run has since been updated with 2 rows, to 1907",
    );
  });

  it("survive a kill before or after the states are replaced", async () => {
    const table = read("whole/filtered.csv");
    for (const name of ["early", "late"]) {
      mkdirSync(`${copy(name)}/pending`);
      writeFileSync(path(`${name}/pending/filtered-6.csv`), table);
    }
    cpSync(path("whole/states.msgpack.gz"), path("late/states.msgpack.gz"));
    expect(summary(path("early")).updated).toBeUndefined();
    expect((await update(path("early"), path("all.csv"))).filtered).toHaveLength(2);
    expect((await update(path("late"), path("all.csv"))).filtered).toHaveLength(0);
    expect([read("early/filtered.csv"), read("late/filtered.csv")]).toEqual([table, table]);
  });
});

it("adds rows to each sequence of a panel, and new sequences", async () => {
  const { y } = switchingData(30);
  const parts = { a: y.slice(0, 10), b: y.slice(10, 20), c: y.slice(20) };
  const panel = (spans) => {
    const rows = Object.entries<number[]>(spans).flatMap(([firm, [from, to]]) =>
      years(10)
        .map((year, at) => `${firm},${year},${parts[firm][at] / 2}`)
        .slice(from, to),
    );
    write("panel.csv", ["firm,year,y", ...rows].join("\n"));
    return path("panel.csv");
  };
  const text = KNOWN_HMM.replace("in rows", "in rows by firm");
  await fit({ text }, panel({ b: [0, 8], a: [0, 7] }), {
    ...QUICK,
    chains: 4,
    draws: 250,
    out: path("panel"),
  });
  const first = await update(path("panel"), panel({ a: [0, 9], b: [0, 9], c: [0, 2] }));
  const second = await update(path("panel"), panel({ c: [2, 3], a: [9, 10] }));
  const rows = [...first.filtered, ...second.filtered];
  expect(rows.map(({ sequence, date }) => sequence + date).join()).toBe(
    "c1901,c1902,a1908,b1909,a1909,c1903,a1910",
  );
  for (const { sequence, date, regimes } of rows) {
    const exact = forward(parts[sequence].map((value) => value / 2))[Number(date) - 1901];
    expect(Math.abs(regimes.s.probabilities[2] - exact.second)).toBeLessThan(0.063);
  }
});

it("updates a run that a one-file sampler made by sequential passes", () => {
  const { y } = switchingData(30);
  write("model.stk", SWITCHING(2));
  write("data.csv", ["year,y", ...years(30).map((year, at) => `${year},${y[at]}`)].join("\n"));
  expect(stickle("compile", "model.stk", "--method", "smc", "-o", "sampler.mjs").status).toBe(0);
  const options = [
    "--to",
    "1928",
    "--chains",
    "2",
    "--draws",
    "50",
    "--effort",
    "0.2",
    "-o",
    "run",
    "--json",
  ];
  expect(JSON.parse(node(["sampler.mjs", "data.csv", ...options]).stdout).method).toBe("smc");
  const before = read("run/filtered.csv");
  expect(json("update", "run", "data.csv").last_row).toBe("1930");
  expect(read("run/filtered.csv").replace(before, "")).toMatch(/^1929,.*\n1930,.*\n$/);
});
