import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { workspace } from "../../cli/stickle.js";
import { csv, MODELS, QUICK, records, ROWS } from "./fixtures.js";

const { path, read, write, stickle } = workspace();
for (const [name, text] of Object.entries(MODELS)) write(`${name}.stk`, text);
write("data.csv", csv(ROWS));
const TABLES = ["scores.csv", "forecasts.csv", "densities.csv"];

function compare(words: string) {
  const fixed = ["--bind", "y=a", "--score-from", "1971", ...QUICK];
  const { status, stdout, stderr } = stickle("compare", ...words.split(" "), ...fixed);
  return { status, stdout, stderr, json: words.includes("--json") && JSON.parse(stdout) };
}

it("recomputes only what is not stored, with the same results on any number of threads", () => {
  const first = compare("learned.stk data.csv --threads 1 --json");
  const { folder, models } = first.json;
  expect(first.stderr).not.toMatch(/Reusing/);
  expect(first.json).toMatchObject({ rows_scored: 20, first_scored: "1971", failed: [] });
  expect({ ...JSON.parse(read(`${folder}/ranking.json`)), folder }).toEqual(first.json);
  const scores = read(`${folder}/scores.csv`);

  const stored = readdirSync(path(`${folder}/replicates`)).map(
    (name) => `${folder}/replicates/${name}`,
  );
  const kept = read(stored[0]);
  write(stored[1], '{"result":');
  const more = compare("learned.stk fixed.stk data.csv --threads 1");
  expect(more.stderr).toMatch(/Reusing 1 of 4 replicates/);
  // It holds the time that it took, which would not come out the same twice.
  expect(read(stored[0])).toBe(kept);
  expect(more.stdout).toMatch(/Model +Log score +MCSE +Gap +SE +CRPS +RMSE +Time\nlearned /);
  expect(more.stdout).toContain(models[0].log_score.toFixed(2));

  expect(compare("learned.stk data.csv --threads 2 --overwrite").stderr).not.toMatch(/Reusing/);
  expect(read(`${folder}/scores.csv`)).toBe(scores);
  expect(compare("learned.stk data.csv --seed 2 --threads 1").stderr).not.toMatch(/Reusing/);
  expect(read(`${folder}/scores.csv`)).not.toBe(scores);
});

it("leaves the earlier lines of every table as they were when later rows change", () => {
  write("changed.csv", csv(ROWS.map((row) => (row.year > 1980 ? { ...row, a: 2 * row.a } : row))));
  const [before, after] = ["data.csv", "changed.csv"].map((data) => {
    expect(compare(`markov-switching ${data} -o later --threads 1`).status).toBe(0);
    return TABLES.map((name) => read(`later/${name}`).split(/^(?=1981)/m));
  });
  before.forEach(([earlier, next], table) => {
    expect(earlier).toMatch(/^1980,/m);
    expect(after[table][0]).toBe(earlier);
    expect(after[table][1]).not.toBe(next);
  });
});

it("ranks the others when a candidate fails, and says where it did", () => {
  write("spike.csv", csv(ROWS.map((row) => (row.year === 1983 ? { ...row, a: -1 } : row))));
  const { status, json, stderr } = compare("bounded.stk learned.stk spike.csv --threads 1 --json");
  expect(status).toBe(1);
  expect(json.models.map(({ name }) => name)).toEqual(["learned"]);
  expect(json.failed).toMatchObject([
    { name: "bounded", message: expect.stringMatching(/^At year 1983/) },
  ]);
  expect(stderr).toMatch(/Warning: bounded failed\. At year 1983/);
  expect(records(read(`${json.folder}/scores.csv`))).toHaveLength(20);

  const alone = compare("bounded.stk spike.csv --threads 1 --json");
  expect(alone.status).toBe(1);
  expect(alone.json.error.message).toMatch(/bounded failed\. At year 1983/);
});
