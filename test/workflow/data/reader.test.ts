import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tableFromArrays } from "../../../workflow/data/arrays.js";
import { readDataset } from "../../../workflow/data/dataset.js";
import { decodeText } from "../../../workflow/data/file/decode.js";
import { describeDataset } from "../../../workflow/data/describe.js";
import { modelWith } from "./describe-model.js";
import { read, refusal, valuesOf } from "./read.js";

const lagged = modelWith([{ lagRowsRead: 1 }]);
const grouped = modelWith([{}], { sequenceColumn: "id" });
const regression = modelWith([{}, { name: "x", modelled: false }]);
const counts = modelWith([{ type: "int" }]);
const labels = modelWith([{ type: "category" }]);
const vectors = modelWith([{ type: "vector" }]);
const matrices = modelWith([{ type: "matrix" }]);

describe("layouts", () => {
  it.each([
    ["a byte-order mark", "\uFEFFy\n1\n2.5\n"],
    ["Windows line ends", "date,v\r\n1990-01-01,1\r\n1990-02-01,2.5\r\n"],
    ["mixed line ends", "t,v\r1,1\r\n2,2.5\n"],
    ["quotes and padding", '"year", "v"\n"1990","1"\n 1991 , 2.5 \n'],
    ["tabs", "year\tv\n1990\t1\n1991\t2.5\n"],
    ["blank lines and trailing commas", "\nyear,v,\n1990,1,\n\n1991,2.5,\n,,\n\n"],
    ["row names from R", '"","v"\n"1",1\n"2",2.5\n'],
    ["another case", "Y,z\n1,0\n+25e-1,0\n"],
    ["text in a column that is not used", 'y,note\n1,"a, b\nc"\n2.5,?\n'],
  ])("reads %s", (_, text) => expect(valuesOf(text)).toEqual([1, 2.5]));

  it("reads a model in UTF-16, and refuses one in a legacy code page", () => {
    expect(decodeText(Buffer.from("\uFEFFy\né\n", "utf16le"), "f.csv")).toBe("y\né\n");
    expect(refusal(() => decodeText(Buffer.from("y\né\n", "latin1"), "f.csv"))).toMatch(
      /line 2.*UTF-8/,
    );
  });

  it("takes a blank line inside a one-column file as missing, and those after it as nothing", () => {
    expect(valuesOf("y\n1\n\nNA\nNaN\n.\n2\n\n\n")).toEqual([1, NaN, NaN, NaN, NaN, 2]);
  });

  it("reads back any number exactly", () => {
    const numbers = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
    fc.assert(
      fc.property(fc.array(numbers, { minLength: 1 }), (y) => {
        expect(valuesOf(`y\n${y.join("\n")}`)).toEqual(y);
      }),
      { seed: 1 },
    );
  });

  it.each([
    ["", /is empty/],
    ["y\n", /no rows/],
    ["year,y\n1990,1\n1991\n", /line 3: 1 cell,/],
    ['y,note\n1,"a\nb"\n0x1F,c\n', /line 4, column "y": "0x1F" is not a number/],
    ['year,y\n1990,"1,234"\n', /line 2.*thousands/],
    ["y\n1\nInfinity\n", /line 3.*not a number/],
    ["y\n1e999\n", /line 2.*not a number/],
    ['y\n1\n"2\n3\n', /line 3.*quoted/],
    ["y,y\n1,2\n", /2 columns named "y"/],
    ["a,b\n1,2\n", /--bind 'y=a'/],
    ["y\nNA\nNA\n", /missing on every row/],
    ["year,y\n1990,1\n1992,2\n1991,3\n", /line 4.*out of order/],
    ["t,y\n2,1\n1,2\n", /line 3.*out of order/],
    ["t,y\n1,1\nTotal,2\n2,3\n", /line 3.*not a row number/],
    ["date,y\n1990-01-01,1\n1990-01-01,2\n", /line 3.*repeated/],
    ["date,y\n1990-02-30,1\n", /line 2.*not a date/],
    ["date,y\n1990-01-01,1\n,2\n", /line 3.*date is missing/],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text))).toMatch(message));
});

describe("--from and --to", () => {
  const dated =
    "date,y\n1989-12-31,1\n1990-03-01,2\n1990-03-31T23:59,3\n1990-04-01,4\n1991-01-01,5";

  it.each([
    [{ from: "1990", to: 1990 }, [2, 3, 4]],
    [{ from: "1990-03", to: "1990-03" }, [2, 3]],
    [{ from: "1990-03-02", to: "1990-03-31" }, [3]],
    [{ to: "2000" }, [1, 2, 3, 4, 5]],
  ])("includes both ends of %j", (window, values) => {
    expect(valuesOf(dated, window)).toEqual(values);
  });

  it("counts rows in a file without dates", () => {
    expect(read("y\n5\n6\n7\n8\n", { from: 2, to: "3" }).rowNames).toEqual(["2", "3"]);
  });

  it("orders times by their zones", () => {
    const clocksGoBack = "date,y\n2020-10-25T02:30+02:00,1\n2020-10-25T02:15+01:00,2\n";
    expect(valuesOf(clocksGoBack)).toEqual([1, 2]);
  });

  it.each([
    [dated, { from: "1992" }, /No row.*1989-12-31T00:00 to 1991-01-01/],
    [dated, { from: "3" }, /not a date/],
    [dated, { to: "1990-13" }, /not a date/],
    ["y\n1\n2\n", { to: "1990" }, /row number from 1 to 2/],
  ])("refuses a bound that does not suit the file", (text, window, message) => {
    expect(refusal(() => read(text, window))).toMatch(message);
  });
});

describe("--bind", () => {
  const prices = "year,Adj Close,rate\n1990,1,-4\n1991,2,9\n1992,8,16\n1993,16,\n1994,2,1\n";

  it.each([
    ["Adj Close", [1, 2, 8, 16, 2]],
    ['-"Adj Close"^2 + rate / 2', [-3, 0.5, -56, NaN, -3.5]],
    ["sqrt(abs(rate))", [2, 3, 4, NaN, 1]],
    ["rate^0", [1, 1, 1, NaN, 1]],
    ['diff(diff("Adj Close"))', [5, 2, -22]],
    ['diff("Adj Close", 2)', [7, 14, -6]],
    ["lag(rate, 2)", [-4, 9, 16]],
  ])("works out %s", (y, values) => expect(valuesOf(prices, { bind: { y } })).toEqual(values));

  it("transforms before it selects, and ignores cells that it does not need", () => {
    const dataset = read(prices, { bind: { y: "diff(log(rate))" }, from: 1992, to: 1992 });
    expect(dataset.rowNames).toEqual(["1992"]);
    expect(dataset.data.series.y.values[0]).toBeCloseTo(Math.log(16 / 9), 12);
  });

  it.each([
    [{ y: "log(rate)" }, /line 2, column "rate".*log\(-4\)/],
    [{ y: "1 / (rate - 9)" }, /line 3.*1 \/ 0/],
    [{ y: "rtae" }, /Did you mean "rate"/],
    [{ y: "lgo(rate)" }, /Did you mean "log"/],
    [{ y: "lag(rate, -1)" }, /whole number of rows/],
    [{ y: "rate > 0" }, /more than a binding/],
    [{ y: "rate +" }, /nor a formula/],
    [{ y: "[rate, rate]" }, /: vector/],
    [{ y: "lag(rate, 5)" }, /no row to model/],
    [{ z: "rate" }, /no data named "z"/],
  ])("refuses %j", (bind, message) => {
    expect(refusal(() => read(prices, { bind }))).toMatch(message);
  });

  it("does not guess a column for a model with two series", () => {
    expect(refusal(() => read("y\n1\n", {}, regression))).toMatch(/no column "x"/);
  });
});

describe("types", () => {
  it("takes whole numbers only for an int", () => {
    expect(valuesOf("n\n0.07\n\n1", { bind: { y: "100 * n" } }, counts)).toEqual([7, NaN, 100]);
    expect(refusal(() => read("n\n1\n2.5\n", {}, counts))).toMatch(/line 3.*2.5 is not a whole/);
  });

  it("sorts levels as text, or as numbers if all are", () => {
    expect(read("y\nb\n10\nNA\n9\n", {}, labels).data.series.y).toEqual({
      values: Float64Array.of(3, 1, NaN, 2),
      size: 3,
      levels: ["10", "9", "b"],
    });
    expect(read("y\n10\n9\n", {}, labels).data.series.y.levels).toEqual(["9", "10"]);
    expect(refusal(() => read("y\n1\n1.0\n", {}, labels))).toMatch(/line 3.*two ways/);
  });

  it("joins two encodings of an accent, and warns of labels that look alike", () => {
    const { data, warnings } = read("y\n\u00e9\ne\u0301\nup\nUp\n", {}, labels);
    expect(data.series.y.levels).toEqual(["Up", "up", "\u00e9"]);
    expect(warnings).toEqual([expect.stringContaining('"Up" and "up"')]);
  });

  it("keeps numbered labels in place when the model fixes their number", () => {
    const three = modelWith([{ type: "category", size: 3 }]);
    expect(valuesOf("y\n3\n1\n", {}, three)).toEqual([3, 1]);
    expect(refusal(() => read("y\na\nb\n", {}, three))).toMatch(/2 labels.*needs 3/);
  });

  it("reads vectors row by row", () => {
    expect(valuesOf("a,b\n1,2\n3,\n", { bind: { y: "[b, a]" } }, vectors)).toEqual([2, 1, NaN, 3]);
    expect(valuesOf("y.2,y.1\n1,2\n", {}, vectors)).toEqual([2, 1]);
    const three = modelWith([{ type: "vector", size: 3 }]);
    expect(refusal(() => read("y.1,y.2\n1,2\n", {}, three))).toMatch(/needs 3/);
  });

  it("fills a matrix from its lower triangle by columns", () => {
    const text = "a,b,c,d,e,f\n1,2,3,4,5,6\n";
    expect(valuesOf(text, { bind: { y: "[a, b, c, d, e, f]" } }, matrices)).toEqual([
      1, 2, 3, 2, 4, 5, 3, 5, 6,
    ]);
    expect(refusal(() => read(text, { bind: { y: "[a, b]" } }, matrices))).toMatch(/triangle/);
  });
});

describe("missing cells", () => {
  it("skips a leading gap that a lag would read, and says so", () => {
    const dataset = read("year,y\n1990,\n1991,\n1992,3\n1993,\n1994,5\n", {}, lagged);
    expect(describeDataset(dataset)).toBe(
      "Read 3 rows (1992 to 1994, yearly) from f.csv: y (1 missing value).\n" +
        "Note: Left out 2 leading rows for missing values.",
    );
  });

  it("keeps a gap in a lag row that the model does not read", () => {
    const model = modelWith([{ lagRowsRead: 1 }], { lagRows: 2 });
    expect(valuesOf("y\nNA\n2\n3\n", {}, model)).toEqual([NaN, 2, 3]);
  });

  it("refuses a gap among the lag rows or in a covariate", () => {
    const model = modelWith([{ lagRowsRead: 2 }]);
    expect(refusal(() => read("y\n1\nNA\n3\n", {}, model))).toMatch(/line 3.*conditions on/);
    expect(refusal(() => read("y,x\n1,1\n2,\n", {}, regression))).toMatch(
      /line 3, column "x".*covariate/,
    );
  });
});

describe("sequences", () => {
  const panel = "id,year,v\na,1990,1\na,1991,3\na,1992,6\nb,1990,100\nb,1991,110\n";

  it("transforms and selects within each", () => {
    const { data, sequenceNames } = read(panel, { bind: { y: "diff(v)" } }, grouped);
    expect(Array.from(data.series.y.values)).toEqual([2, 3, 10]);
    expect([data.sequenceStarts, sequenceNames]).toEqual([
      [0, 2],
      ["a", "b"],
    ]);
    expect(read(panel, { from: 1992 }, grouped).data.sequenceStarts).toEqual([0]);
  });

  it("refuses one that is too short, scattered or unnamed", () => {
    const model = modelWith([{ lagRowsRead: 2 }], { sequenceColumn: "id" });
    expect(refusal(() => read(panel, {}, model))).toMatch(/sequence "b" has no row to model/);
    expect(refusal(() => read("id,y\na,1\nb,2\na,3\n", {}, grouped))).toMatch(/line 4.*comes back/);
    const byDate = read("year,id,y\n1990,a,1\n1990,b,2\n1991,b,3\n1991,a,4\n", {}, grouped);
    expect([...byDate.data.series.y.values]).toEqual([1, 4, 2, 3]);
    expect(byDate.notes).toEqual([expect.stringContaining("interleaved")]);
    expect(refusal(() => read("id,y\na,1\n,2\n", {}, grouped))).toMatch(/line 3.*missing/);
  });
});

describe("arrays", () => {
  it("reads typed arrays, vectors and null", () => {
    const y = [[1, 2], null, [3, NaN]] as number[][];
    const { data } = readDataset(tableFromArrays({ y, x: Float64Array.of(1, 2, 3) }), vectors);
    expect(Array.from(data.series.y.values)).toEqual([1, 2, NaN, NaN, 3, NaN]);
  });

  it("refuses arrays of unequal length", () => {
    expect(refusal(() => tableFromArrays({ y: [1, 2], x: [1] }))).toMatch(/"x" has 1 row/);
    expect(refusal(() => tableFromArrays({ y: [[1, 2], [3]] }))).toMatch(/row 2/);
  });
});
