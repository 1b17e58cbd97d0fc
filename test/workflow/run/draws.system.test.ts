import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { inRepository, workspace } from "../../cli/stickle.js";

const PAGE = readFileSync(inRepository("docs/run-folder.md"), "utf8");
// More than nine, which a sort by file name would put out of order.
const CHAINS = 11;
const DRAWS = 40;
const { path, json, read, write } = workspace();
let variables: Record<string, Record<string, number | null>>;

const firstBlock = (language: string) => PAGE.split(`\`\`\`${language}\n`)[1].split("```")[0];

beforeAll(() => {
  const command = firstBlock("sh").trim().split(" ").slice(1);
  const short = `--chains ${CHAINS} --warmup 20 --draws ${DRAWS} --threads 1`.split(" ");
  ({ variables } = json(...command, ...short));
});

/** Runs the page's lines and then `probe`, which leaves a line of a name and numbers for each result. */
function resultsOf(program: string, language: string, probe: string): Map<string, number[]> {
  write("script", firstBlock(language) + probe);
  const run = spawnSync(program, ["script"], { cwd: path("."), encoding: "utf8" });
  expect(run.error).toBeUndefined();
  expect(run.status, run.stderr).toBe(0);
  const lines = read(`${language}.txt`).trim().split("\n");
  return new Map(
    lines.map((line) => line.split(" ")).map(([name, ...all]) => [name, all.map(Number)]),
  );
}

function expectSummary(results: Map<string, number[]>, statistics: string[]): void {
  expect(Object.keys(variables)).toContain("P[2,1]");
  for (const [name, expected] of Object.entries(variables)) {
    const found = results.get(name.replace(/\((.*)\)/, "_$1"))!;
    statistics.forEach((statistic, at) => {
      const value = expected[statistic];
      if (value === null) expect(found[at], `${statistic} of ${name}`).toBeNaN();
      else expect(found[at], `${statistic} of ${name}`).toBeCloseTo(value, 7);
    });
  }
  expect(results.get("shape")).toEqual([CHAINS, DRAWS]);
  const second = read("runs/gnp/draws/chain-2.csv")
    .split("\n")
    .filter((line) => line[0] !== "#");
  expect(results.get("second")![0]).toBeCloseTo(parseFloat(second[1]), 7);
  const [ofPath, ofRows] = results.get("share")!;
  expect(ofRows).toBeGreaterThan(0);
  expect(ofPath).toBeCloseTo(ofRows, 5);
}

test("the page's R lines give the summary's means, R-hat and effective sizes", () => {
  const probe = `
    sink("r.txt")
    options(digits = 15)
    found <- as.data.frame(summarise_draws(draws))
    for (i in seq_len(nrow(found)))
      cat(found$variable[i], unlist(found[i, c("mean", "rhat", "ess_bulk", "ess_tail")]), "\\n")
    cat("shape", nchains(draws), paste0(niterations(draws), "\\n"))
    cat("second", draws$lp__[draws$.chain == 2][1], "\\n")
    cat("share", mean(s[["s[10]"]] == 1), rows$s.prob.1[10], "\\n")
    cat("element", mean(P[2, 1]), "\\n")`;
  const results = resultsOf("Rscript", "r", probe);
  expectSummary(results, ["mean", "rhat", "ess_bulk", "ess_tail"]);
  expect(results.get("element")![0]).toBeCloseTo(variables["P[2,1]"].mean!, 7);
});

test("the page's pandas lines give the summary's means, deviations and quantiles", () => {
  const probe = `
with open("python.txt", "w") as out:
    for name, x in draws.items():
        print(name, x.mean(), x.std(), x.quantile(0.05), x.quantile(0.95), file=out)
    print("shape", *draws.index.levshape, file=out)
    print("second", draws["lp__"].iloc[${DRAWS}], file=out)
    print("share", (s["s[10]"] == 1).mean(), rows["s.prob.1"].iloc[9], file=out)`;
  // Debian's packages belong to its own Python, which may not be the first on the path.
  expectSummary(resultsOf("/usr/bin/python3", "python", probe), ["mean", "sd", "q05", "q95"]);
});
