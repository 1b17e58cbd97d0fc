import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { workspace } from "../cli/stickle.js";
import { expectPinned, section } from "./pin.js";

const { stickle, path, read, write } = workspace();

const MODEL = `const K = 2
index t in rows
index k in 1..K
data y[t]

g     ~ Stick(1) over k
P[k]  ~ DP(2 * g + 5 * onehot(k))
mu[k] ~ Normal(0, sd: 3)

s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], sd: 0.5)
`;

const SHORT = "--chains 2 --warmup 20 --draws 30 --threads 1";
const PASSES = "--effort 0.05 --replicates 2 --threads 1";

/** Later ones open the folders of earlier ones. `cancel` needs Slurm, so only its type is pinned. */
const COMMANDS = [
  "--version",
  "check m.stk wrong.stk",
  "explain m.stk",
  "explain wrong.stk",
  "explain absent.stk",
  "compile m.stk -o sampler.mjs",
  "compile m.stk",
  `fit m.stk data.csv --to 2021 --save s -o finite ${SHORT}`,
  `fit m.stk data.csv --set K=inf --method smc --effort 0.1 -o unbounded ${SHORT}`,
  "fit dp-mixture galaxies --method map --restarts 2 --score-from 80 -o point",
  "forecast finite --horizon 2 --draws 20",
  "score finite data.csv --draws 5 -o scores",
  "update finite data.csv",
  "summary finite",
  "report finite",
  `compare m.stk data.csv --set K=2,3 --score-from 2022 -o ranking ${PASSES}`,
  `compare m.stk data.csv --each y=y,z --score-from 2022 -o each ${PASSES}`,
  `evidence m.stk data.csv ${PASSES}`,
  "simulate m.stk --rows 5 --save s -o simulated.csv",
  "verify m.stk --effort 0.02",
  "models",
  "new arma",
  "fmt m.stk --check",
];

/** Objects whose keys are names from the model or the data. */
const BY_NAME =
  /(^|\.)(variables|labels|levels|parameters|data|series|categories|regimes|probabilities|occupied|rows)$/;

/** The path of every leaf, with `[]` for a list and `*` for a name of the user's. */
function keysOf(value: unknown, path: string = ""): string[] {
  if (Array.isArray(value))
    return value.length > 0 ? value.flatMap((item) => keysOf(item, `${path}[]`)) : [`${path}[]`];
  if (typeof value !== "object" || value === null || Object.keys(value).length === 0) return [path];
  return Object.entries(value).flatMap(([key, item]) =>
    keysOf(item, `${path && `${path}.`}${BY_NAME.test(path) ? "*" : key}`),
  );
}

/** Whether some items of a list are empty depends on the draws, so only the longest paths count. */
function fullest(paths: string[]): string[] {
  const distinct = [...new Set(paths)];
  return distinct.filter((one) => !distinct.some((other) => other.startsWith(`${one}.`)));
}

const keys = new Map<string, string[]>();

beforeAll(() => {
  write("m.stk", MODEL);
  write("wrong.stk", "a ~ Normal(0, 1)\n");
  const rows = Array.from({ length: 24 }, (_, t) => {
    const y = (t % 12 < 6 ? -3 : 3) + Math.sin(t) / 2;
    return `${2000 + t},${t === 3 ? "" : y},${-y}\n`;
  });
  write("data.csv", `year,y,z\n${rows.join("")}`);
  for (const command of COMMANDS) {
    const { status, stdout, stderr } = stickle(...command.split(" "), "--json");
    expect(status, `${command}\n${stderr}`).toBe(/wrong|absent/.test(command) ? 1 : 0);
    keys.set(command, fullest(keysOf(JSON.parse(stdout))));
  }
});

test("the keys of each command's JSON", () =>
  expectPinned(
    "json",
    [...keys].flatMap(([command, paths]) => section(command, paths)),
  ));

test("every key is in snake case", () => {
  const paths = [...keys.values()].flat();
  expect(paths.filter((one) => !/^[a-z\d_.*[\]]+$/.test(one))).toEqual([]);
});

test("the CSV files and their headers", () => {
  const files = ["finite", "unbounded", "point", "scores", "ranking", "each"].flatMap((folder) =>
    readdirSync(path(folder), { recursive: true, encoding: "utf8" })
      .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
      .filter((file) => file.endsWith(".csv") && !file.endsWith("chain-2.csv")),
  );
  const header = (file: string): string => {
    const [line] = /^[^#].*/m.exec(read(file))!;
    // How many unbounded regimes get a name depends on the draws.
    return file.startsWith("unbounded") ? line.replace(/(,s\.prob\.\d+)+/, ",s.prob.N") : line;
  };
  return expectPinned(
    "csv",
    [...files.sort(), "simulated.csv"].flatMap((file) => section(file, [header(file)])),
  );
});

test("the one-file sampler's exports, results and stable methods", async () => {
  const sampler = await import(pathToFileURL(path("sampler.mjs")).href);
  expect(Object.keys(sampler).sort()).toEqual(["Random", "createSampler", "description", "sample"]);
  expect(sampler.description).toMatchObject({ name: "m", source: MODEL });

  const y = [-3, -3.2, 2.9, 3.1];
  const samples = await sampler.sample({ y }, { chains: 1, warmup: 2, draws: 5 });
  expect(Object.keys(samples).sort()).toEqual([
    "draws",
    "filtered",
    "labels",
    "missing",
    "paths",
    "rows",
    "summary",
  ]);

  const data = {
    rows: 4,
    sequenceStarts: [0],
    series: { y: { values: Float64Array.from(y), size: 1 } },
  };
  const chain = sampler.createSampler(data, new sampler.Random(1));
  chain.initialise(0);
  chain.sweep(true);
  chain.write("mu", [-3, 3]);
  const [snapshot, logDensity] = [chain.save(), chain.logDensity()];
  chain.simulate(new Set(["y"]));
  chain.restore(snapshot);
  expect([...chain.read("mu"), chain.size("k"), chain.logDensity()]).toEqual([
    -3,
    3,
    2,
    logDensity,
  ]);
  expect(chain.logLikelihood()).toBeLessThan(0);
});
