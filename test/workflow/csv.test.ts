import { readdirSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, it } from "vitest";
import { compare, fit, forecast, simulate, update } from "../../index.js";
import { csvLine } from "../../workflow/base/csv.js";
import { formatCsv } from "../../workflow/simulate/columns.js";
import { workspace } from "../cli/stickle.js";

const { path, write } = workspace();

it("marks as text what a spreadsheet would evaluate, and leaves numbers alone", () => {
  const cells = [
    "=1+1",
    "+a",
    "-2+3",
    "@A1",
    " =1",
    "\t1",
    "＝1",
    "a;=1",
    '=A("x")',
    "-1.5",
    -2,
    "a-b",
  ];
  expect(csvLine(cells)).toBe(
    `'=1+1,'+a,'-2+3,'@A1,' =1,"'\t1",'＝1,"a;=1","'=A(""x"")",-1.5,-2,a-b\n`,
  );
});

it("writes no live formula from labels, sequence names, column names or a model's name", async () => {
  const model = {
    name: "=model()",
    text: `index t in rows by firm
data c[t]: category
data y[t]
index j in levels(c)
w ~ Dirichlet(1) over j
mu[j] ~ Normal(0, sd: 1)
c[t] ~ Categorical(w)
y[t] ~ Normal(mu[c[t]], sd: 1)`,
  };
  const rows = ["=1+1", "@firm"].flatMap((firm) =>
    Array.from({ length: 8 }, (_, at) => {
      const label = at === 2 ? "NA" : ["+up()", "-down()"][at % 2];
      return `${firm},${2000 + at},${label},${Math.sin(at) - 1}`;
    }),
  );
  write("data.txt", ["firm,year,c,=y", ...rows].join("\n"));
  const [data, bind, out] = [path("data.txt"), { y: '"=y"' }, path("run")];
  await fit(model, data, { bind, to: 2006, chains: 1, warmup: 5, draws: 20, out });
  await update(out, data);
  await forecast(out, { horizon: 1, draws: 10 });
  await compare([model], data, {
    bind,
    scoreFrom: 2007,
    effort: 0.02,
    replicates: 2,
    threads: 1,
    out: path("compared"),
  });
  write("simulated.csv", formatCsv((await simulate(model, { data, bind })).data));

  const names = readdirSync(path("."), { recursive: true, encoding: "utf8" });
  const marked = names.filter((name) => {
    if (!name.endsWith(".csv")) return false;
    const text = readFileSync(path(name), "utf8");
    const cells = Papa.parse<string[]>(text, { delimiter: "," }).data.flat();
    const live = cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && Number.isNaN(Number(cell)));
    expect(live, name).toEqual([]);
    return cells.some((cell) => cell.startsWith("'"));
  });
  expect(marked).toEqual(
    expect.arrayContaining([
      "simulated.csv",
      "run/missing.csv",
      "run/forecast/draws.csv",
      "compared/scores.csv",
      "compared/forecasts.csv",
      "compared/densities.csv",
    ]),
  );
  expect(names).toContain("run/filtered.csv");
});
