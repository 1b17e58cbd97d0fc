import { describe, expect, it } from "vitest";
import { parseCsv } from "../../../../workflow/data/file/text.js";
import { lastCellsOf } from "../../../../workflow/folder/bindings.js";
import { modelWith } from "../../../workflow/data/describe-model.js";
import { read, refusal, valuesOf } from "../../../workflow/data/read.js";

const panel = modelWith([{ type: "vector" }]);

describe("a range of columns", () => {
  it("passes over the columns of sequences and dates", () => {
    const grouped = modelWith([{ type: "vector" }], { sequenceColumn: "g" });
    expect(valuesOf("a,b,g\n0,4,1\n5,3,2\n", { bind: { y: "a.." } }, grouped)).toEqual([
      0, 4, 5, 3,
    ]);
    const dated = "a,year,b\n0,2001,4\n5,2002,3\n";
    expect(valuesOf(dated, { bind: { y: "a..b" } }, panel)).toEqual([0, 4, 5, 3]);
    expect(valuesOf(dated, { bind: { y: "a..year" } }, panel)).toEqual([0, 2001, 5, 2002]);
  });

  it("feeds a covariate, whose columns a forecast then asks for by name", () => {
    const model = modelWith([{}, { name: "x", type: "vector", modelled: false }]);
    const text = "y,a,b 2,c\n1,0,4,1\n2,1,2,2\n";
    const dataset = read(text, { bind: { x: "a..c" } }, model);
    const last = lastCellsOf(dataset, model, parseCsv(text, "f.csv"), {});
    expect(last?.sequences[0].map(({ name }) => name)).toEqual(["a", "b 2", "c"]);
  });

  it("is suggested for a wide file, and where it is misspelt", () => {
    const wide = "a,b,c,d,e\n0,1,0,1,1\n1,1,0,0,1\n";
    expect(refusal(() => read(wide, {}, panel))).toMatch(/--bind y=FIRST\.\.LAST/);
    for (const y of ["a:e", "[a..e]"])
      expect(refusal(() => read(wide, { bind: { y } }, panel))).toMatch(/range of columns stands/);
  });
});
