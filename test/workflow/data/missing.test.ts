import { describe, expect, it } from "vitest";
import type { Candidate } from "../../../workflow/compare/candidates.js";
import { bindCandidates } from "../../../workflow/compare/target.js";
import { readDataset } from "../../../workflow/data/dataset.js";
import { describeDataset } from "../../../workflow/data/describe.js";
import { parseCsv } from "../../../workflow/data/file/text.js";
import { readFuture } from "../../../workflow/forecast/future.js";
import { extendDataset } from "../../../workflow/online/extend.js";
import { lastCellsOf } from "../../../workflow/folder/bindings.js";
import { modelWith } from "./describe-model.js";
import { plain, read, refusal, valuesOf } from "./read.js";

const regression = modelWith([{}, { name: "x", modelled: false }]);

describe("missing values", () => {
  it("counts every spelling, and trims those at the ends", () => {
    const dataset = read("y\nNA\n1\n\n.\nNA\nN/A\n#N/A\nnull\nNaN\n2\nnull\nNA\n");
    expect(describeDataset(dataset)).toBe(
      "Read 9 rows (rows 2 to 10) from f.csv: y (7 missing values).\n" +
        "Note: Left out 1 leading row and 2 trailing rows for missing values.",
    );
  });

  it("drops rows before a transform, by the columns that are read", () => {
    const options = { bind: { y: "diff(p)" }, dropMissing: true };
    const text = "p,other\n1,\n.,0\n4,0\n9,\n";
    expect(read(text, options).rowNames).toEqual(["3", "4"]);
    expect(valuesOf(text, options)).toEqual([3, 5]);
    expect(valuesOf(text, { ...options, from: 4 })).toEqual([5]);
    expect(refusal(() => read("y,z\n,1\n", { dropMissing: true }))).toMatch(/no row/);
  });

  it("drops the same rows for every model of a comparison", () => {
    const candidates = [plain, regression].map(
      (description, at) =>
        ({
          name: `m${at}`,
          source: { name: `m${at}` },
          sampler: { module: { description } },
        }) as Candidate,
    );
    const text = "year,p,x\n1993,16,1\n1992,9,\n1991,4,1\n1990,1,1\n";
    const table = parseCsv(text, "f.csv", { dropMissing: true });
    const bound = bindCandidates(candidates, table, { bind: { y: "diff(p)" }, scoreFrom: 1993 });
    expect(bound.map(({ dataset }) => Array.from(dataset.data.series.y.values))).toEqual([
      [3, 12],
      [3, 12],
    ]);
  });

  it("names the row of a missing covariate", () => {
    const text = "year,y,x\n1990,1,1\n1991,2,\n1992,3,1\n1993,,\n";
    expect(refusal(() => read(text, {}, regression))).toMatch(/line 3.*1991.*--drop-missing/);
    expect(valuesOf(text, { dropMissing: true }, regression)).toEqual([1, 3]);
  });

  it("warns of a sentinel, but not of the same number among its like", () => {
    const text = "y\n1.5\n-99.990\n-2\n";
    expect(read(text).warnings).toEqual([expect.stringMatching(/line 3.*--missing -99.99\./)]);
    expect(valuesOf(text, { missing: [-99.99] })).toEqual([1.5, NaN, -2]);
    expect(read("y\n3\n9999\n5\n").warnings).toHaveLength(1);
    expect(read("y\n-120\n-99\n999\n1200\n").warnings).toEqual([]);
  });
});

describe("a later file", () => {
  const format = { dropMissing: true };

  it("is put in order, dropped and trimmed as the first was", () => {
    const bind = { y: "diff(p)" };
    const rows = "03.01.1990;4,5\n02.01.1990;.\n01.01.1990;1,5\n31.12.1989;1\n";
    const held = read(`date;p\n${rows}`, { bind, ...format });
    const later = parseCsv(`date;p\n09.01.1990;-99\n04.01.1990;9\n${rows}`, "g.csv", held.format);
    const { dataset, warnings } = extendDataset(held, later, plain, {});
    expect(dataset.rowNames).toEqual(["1990-01-01", "1990-01-03", "1990-01-04", "1990-01-09"]);
    expect(Array.from(dataset.data.series.y.values)).toEqual([0.5, 3, 4.5, -108]);
    expect(warnings.join()).toMatch(/--missing -99/);
  });

  it("leaves a ragged end for the next update", () => {
    const held = read("year,y\n1990,1\n1991,\n");
    const later = parseCsv("year,y\n1990,1\n1991,2\n1992,\n", "g.csv");
    expect(extendDataset(held, later, plain, {}).dataset.rowNames).toEqual(["1990", "1991"]);
  });

  it("gives a forecast its dates, less the holidays", () => {
    const table = parseCsv(
      "date,y,x\n1/30/1990,1,5\n1/31/1990,2,7\n2/1/1990,,8\n",
      "f.csv",
      format,
    );
    const dataset = readDataset(table, regression, { bind: { x: "diff(x)" } });
    dataset.lastCells = lastCellsOf(dataset, regression, table, {});
    expect(dataset.lastCells?.sequences).toEqual([[{ name: "x", cells: ["7"] }]]);
    const future = parseCsv(
      "date,x\n2/5/1990,9\n2/2/1990,.\n2/1/1990,8\n",
      "g.csv",
      dataset.format,
    );
    const [{ dates }] = readFuture(dataset, regression, 2, future).outlooks;
    expect(dates).toEqual(["1990-02-01", "1990-02-05"]);
  });
});
