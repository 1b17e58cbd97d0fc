import { describe, expect, it } from "vitest";
import { regimeStrip, stripLines } from "../../../workflow/summary/strip.js";
import { LINE_WIDTH } from "../../../workflow/base/text.js";
import type { Dataset } from "../../../workflow/data/types.js";
import { SHORT, workspace } from "../../cli/stickle.js";

/** Label 0 is a lag row, and the last name takes the highest label. */
function stripOf(path: number[], { starts = [0], prefix = "", other = false } = {}) {
  const names = Array.from({ length: Math.max(...path) }, (_, at) => String(at + 1));
  const probabilities = names.map((_, at) => Float64Array.from(path, (s) => Number(s === at + 1)));
  const rowNames = path.map((_, row) => `${prefix}${2001 + row}`);
  const dataset = { rowNames, data: { sequenceStarts: starts } } as unknown as Dataset;
  return stripLines(
    "s",
    regimeStrip(probabilities, other ? names.with(-1, "other") : names, dataset),
  );
}

describe("the strip of regimes", () => {
  it("draws a few regimes as heights, from the first modelled row", () => {
    expect(stripOf([0, 1, 1, 3, 3, 1])).toEqual([
      "The regimes of s over time (▁ is 1, █ is 3; a mark a row)",
      "2002 ▁▁██▁ 2006",
    ]);
  });

  it("numbers many regimes, with one character each", () => {
    const lines = stripOf([1, 1, 2, 3, 3, 3, 4, 11, 11, 12], { other: true });
    expect(lines.at(-1)).toBe("2001 1-23--4b-? 2010");
    expect(lines.join(" ")).toMatch(/a is 10.*\? is other/);
  });

  it("keeps to one sequence, and says which", () => {
    const lines = stripOf([0, 1, 2, 2, 2], { starts: [0, 1, 3] });
    expect(lines).toEqual([expect.stringContaining("in sequence 2"), "2002 ▁█ 2003"]);
  });

  it("fits long data with long dates on a line, in proportion", () => {
    const path = Array.from({ length: 6000 }, (_, row) => (row < 1500 ? 1 : 2));
    const line = stripOf(path, { prefix: "-".repeat(15) }).at(-1)!;
    expect(line).toHaveLength(LINE_WIDTH);
    expect(line.split(" ")[1]).toBe("▁".repeat(15) + "█".repeat(45));
  });
});

describe("the commands", () => {
  const { stickle, write } = workspace();

  it("print one strip from fit and summary, and name the report on standard error", () => {
    const lines = Array.from(
      { length: 30 },
      (_, t) => `${1971 + t},${(t < 20 ? 0 : 9) + Math.sin(t)}`,
    );
    write("step.csv", ["year,y", ...lines].join("\n"));
    const fit = stickle("fit", "markov-switching", "step.csv", ...SHORT, "-o", "my run");
    expect(fit.stdout).toMatch(/^197\d ▁+█{10} 2000$/m);
    expect(stickle("summary", "my run").stdout).toBe(fit.stdout);
    expect(fit.stderr).toMatch(/stickle report "my run"\n$/);
  });
});
