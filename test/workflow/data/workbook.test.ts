import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../../workflow/data/dataset.js";
import { parseWorkbook } from "../../../workflow/data/file/workbook.js";
import { messageOf, plain, type Options } from "./read.js";
import { day, workbookOf, type SheetCell } from "./write-workbook.js";

async function contentOf(bytes: Uint8Array, options: Options = {}) {
  const { rowNames, data } = readDataset(await parseWorkbook(bytes, "f.xlsx", options), plain);
  return rowNames.map((name, row) => `${name} ${data.series.y.values[row]}`);
}

const refusal = (bytes: Uint8Array, options?: Options) =>
  contentOf(bytes, options).catch(messageOf);

const sheetOf = (...rows: SheetCell[][]) => [[], ["Rates"], [], [null, "Date", "y"], ...rows];
const RATES = sheetOf(
  [null, day(32904), 1.234],
  [null, day(32905), ['t="e"', "#N/A"]],
  [null, day(32906), 987],
);
const READ = ["1990-01-31 1.234", "1990-02-01 NaN", "1990-02-02 987"];

describe("a workbook", () => {
  it("is read from the one sheet that has data, wherever the table stands", async () => {
    expect(await contentOf(workbookOf({ Notes: [["Made", day(45000)]], RATES }))).toEqual(READ);
  });

  it("needs --sheet if several have", async () => {
    const book = workbookOf({ A: [["y"], [1], [2], [4]], B: RATES });
    expect(await refusal(book)).toMatch(/2 sheets.*--sheet "A"/);
    expect(await contentOf(book, { sheet: "b" })).toEqual(READ);
    expect(await contentOf(book, { sheet: 2 })).toEqual(READ);
    expect(await refusal(book, { sheet: "C" })).toMatch(/no sheet "C"/);
  });

  it("keeps times to the second, and counts from 1904 if it says so", async () => {
    const times = sheetOf([null, day(31442 + 1 / 3), 1], [null, day(31442 + 2 / 3), 2]);
    expect(await contentOf(workbookOf({ times }, true))).toEqual([
      "1990-01-31T08:00:00 1",
      "1990-01-31T16:00:00 2",
    ]);
  });

  it("names the row of a formula's error", async () => {
    const broken = [...RATES, [null, day(32907), ['t="e"', "#DIV/0!"]]] as SheetCell[][];
    expect(await refusal(workbookOf({ broken }))).toMatch(/line 8.*#DIV\/0!/);
  });

  it("is refused if it is damaged or is another archive", async () => {
    expect(await refusal(workbookOf({ RATES }).subarray(0, 300))).toMatch(/damaged/);
    expect(await refusal(zipSync({ "a.csv": Uint8Array.of(49) }))).toMatch(/Unpack/);
  });
});
