import { describe, expect, it } from "vitest";
import { requireBytesWithin } from "../../../workflow/data/file/limits.js";
import { modelWith } from "./describe-model.js";
import { read, refusal, valuesOf, type Options } from "./read.js";

const VALUES = [1.5, -2, 1234.25];
const YEARS = ["1990", "1991", "1992"];
const ROWS = "1990,1.5\n1991,-2\n1992,1234.25\n";
const CLEAN = `year,y\n${ROWS}`;
const labels = modelWith([{ type: "category" }]);

describe("a table with dates", () => {
  it.each([
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["bars", CLEAN.replaceAll(",", " | ")],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["semicolons and decimal commas", "year;y\n1990;1,5\n1991;-2\n1992;1.234,25\n"],
    ["tabs and decimal commas", "year\ty\n1990\t1,5\n1991\t-2\n1992\t1\u00a0234,25\n"],
    ["quoted decimal commas", 'year,y\n1990,"1,5"\n1991,-2\n1992,"1234,25"\n'],
    ["spaces", "year y\n 1990    1.5\n1991 -2\n1992 \t 1234.25 \n"],
    ["spaces and decimal commas", "year y\n1990 1,5\n1991 -2,0\n1992 1234,25\n"],
    ["aligned columns", "year   Adj Close\n1990   1.5\n1991   -2\n1992   1234.25\n"],
    ["a declared delimiter", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
    ["old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["no header", ROWS],
    ["a title and no header", `Flow\n\n${ROWS}`],
    ["titles", `Rates, in percent, 1990 on\nFrom the bank\n\n${CLEAN}`],
    ["a title padded by a spreadsheet", `Rates,\n,\n${CLEAN},\n,\n`],
    ["details of the export", `Source,Bank\nRows,3\nMade,2024-05-01\n\n${CLEAN}`],
    ["comments", `# made today, by us\n# and checked\n${CLEAN}# the end\n`],
    ["a header that is a comment", "# year y\n1990 1.5\n1991 -2\n1992 1234.25\n"],
    ["a title over spaced columns", "The flow of a river\nyear y\n1990 1.5\n1991 -2\n1992 1234.25"],
    ["group names above the header", `When,Rates\n${CLEAN}`],
    ["a row of units", `year,y\n,percent\n${ROWS}`],
    ["a row of codes", `year,y\nTransform:,5\n${ROWS}`],
    ["footers", `${CLEAN}\nSource: the bank, 2024\n1. Provisional figures\n`],
    ["a total", `${CLEAN}Total,1233.75\n`],
    ["a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["empty rows", "year,y\n\n1990,1.5\n,\n1991,-2\n  \n1992,1234.25\n"],
    ["trailing commas on the rows alone", `year,y\n${ROWS.replaceAll("\n", ",\n")}`],
    ["an empty first column", CLEAN.replace(/^(?=.)/gm, ",")],
    ["thousands commas", 'year,y\n1990,1.5\n1991,-2\n1992,"1,234.25"\n'],
    ["a quoted number after a space", 'year, y\n1990, 1.5\n1991, -2\n1992, "1,234.25"\n'],
    ["Swiss thousands and a true minus", "year,y\n1990,1.5\n1991,\u22122\n1992,1'234.25\n"],
    ["an accountant's numbers", 'year,y\n1990,$1.50\n1991,($2.00)\n1992,"$1,234.25"\n'],
    ["percent signs", "year,y\n1990,1.5%\n1991,-2 %\n1992,1234.25%\n"],
    ["R's write.csv", '"","year","y"\n"1",1990,1.5\n"2",1991,-2\n"3",1992,1234.25\n'],
    ["R's write.table", '"year" "y"\n"1" 1990 1.5\n"2" 1991 -2\n"3" 1992 1234.25\n'],
    ["an index read back by pandas", "Unnamed: 0,year,v\n0,1990,1.5\n1,1991,-2\n2,1992,1234.25"],
    ["a line break in a name", `year,"the\nrate"\n${ROWS}`],
    ["JSON records", JSON.stringify(VALUES.map((y, at) => ({ year: 1990 + at, y })))],
    ["JSON in a code fence", `\`\`\`json\n${JSON.stringify({ year: YEARS, y: VALUES })}\n\`\`\`\n`],
    ["JSON columns", JSON.stringify({ year: YEARS, y: VALUES })],
    ["JSON rows", JSON.stringify([["year", "y"], ...VALUES.map((y, at) => [1990 + at, y])])],
    ["JSON lines", VALUES.map((y, at) => `{"year": ${1990 + at}, "y": ${y}}\n`).join("")],
    [
      "JSON from a service",
      JSON.stringify({ count: 3, rows: VALUES.map((y, at) => ({ date: YEARS[at], y: `${y}` })) }),
    ],
    ["JSON from pandas", '{"y": {"1990": 1.5, "1991": -2, "1992": 1234.25}}'],
    [
      "split JSON",
      '{"columns": ["y"], "index": [1990, 1991, 1992], "data": [[1.5], [-2], [1234.25]]}',
    ],
  ])("reads %s", (_, text) => {
    const { data, rowNames } = read(text);
    expect([Array.from(data.series.y.values), rowNames]).toEqual([VALUES, YEARS]);
  });

  it("reads the first of two tables, and says how to read the second", () => {
    const text = `${CLEAN}\nAveraged\nyear,y\n1990,7\n1995,8\n`;
    expect(valuesOf(text)).toEqual(VALUES);
    expect(read(text).warnings).toEqual([expect.stringMatching(/line 6.*--skip 5/)]);
    expect(valuesOf(text, { skip: 5 })).toEqual([7, 8]);
  });

  it("says what it left out, and warns if that held numbers", () => {
    const { notes, warnings } = read(`Rates\n${CLEAN}Total,1233.75\n`);
    expect(notes).toEqual([expect.stringMatching(/line 1 .*title/)]);
    expect(warnings).toEqual([expect.stringMatching(/line 6 .*footer: "Total/)]);
  });
});

describe("a table without dates", () => {
  it.each([
    ["no header", "1.5\n-2\n1234.25\n"],
    ["decimal commas", "y\n1,5\n-2\n1234,25\n"],
    ["decimal commas and no header", "1,5\n-2\n1234,25\n"],
    ["a name with a space", "Adj Close\n1.5\n-2\n1 234.25\n"],
    ["a title, a unit and a source", "Rates of the bank\ny\n(%)\n1.5\n-2\n1234.25\n\nSource: us\n"],
    ["trailing commas", "y,\n1.5,\n-2,\n1234.25,\n"],
    ["row numbers and no header", "1 1.5\n2 -2\n3 1234.25\n"],
    ["a total under labels", "kind,y\na,1.5\nb,-2\na,1234.25\nTotal,1233.75\n"],
    ["a JSON list, with Python's NaN", "[1.5, -2, 1234.25, NaN]"],
  ])("reads %s", (_, text) => expect(valuesOf(text)).toEqual(VALUES));

  it("takes a row of empty cells as missing values", () => {
    expect(valuesOf("y,z\n1.5,1\n,\n2.5,7\n")).toEqual([1.5, NaN, 2.5]);
  });

  it("keeps labels whole", () => {
    const { levels } = read("y\nNew York\nSan Jose\nRome\n", {}, labels).data.series.y;
    expect(levels).toEqual(["New York", "Rome", "San Jose"]);
    expect(valuesOf("y\na\n#\nb\n#\n", {}, labels)).toEqual([2, 1, 3, 1]);
  });
});

describe("what is ambiguous", () => {
  it.each<[string, RegExp, Options, number[]]>([
    [
      'year,y\n1990,"1,234"\n1991,987\n',
      /line 2.*--decimal point/,
      { decimal: "point" },
      [1234, 987],
    ],
    ['year,y\n1990,"1,234"\n1991,987\n', /--decimal comma/, { decimal: "comma" }, [1.234, 987]],
    ["year;y\n1990;1.234\n1991;2.500\n", /line 2.*--decimal/, { decimal: "comma" }, [1234, 2500]],
    ["year\ty\n1990\t987\n1991\t1.002\n", /line 3.*--decimal/, { decimal: "comma" }, [987, 1002]],
    ["y\n1,5\n2,7\n3,1\n", /line 2.*--delimiter none/, { delimiter: "none" }, [1.5, 2.7, 3.1]],
    ["0\n1.5\n2.5\n", /line 1.*--header/, { header: true }, [1.5, 2.5]],
    ["0\n1.5\n2.5\n", /line 1.*--no-header/, { header: false }, [0, 1.5, 2.5]],
    [",0\n0,1.5\n1,2.5\n2,3\n3,4", /line 1.*--header/, { header: true }, [1.5, 2.5, 3, 4]],
    ["y,y\n1,2\n", /2 columns named "y".*V1 or V2/, { bind: { y: "V2" } }, [2]],
    ["year,y\n1990,1\n1991,ND\n1992,3", /line 3.*--missing "ND"/, { missing: ["ND"] }, [1, NaN, 3]],
    ["year:y\n1990:1.5\n", /line 2.*not a number/, { delimiter: ":" }, [1.5]],
  ])("refuses %j, naming the option that settles it", (text, message, options, values) => {
    expect(refusal(() => read(text))).toMatch(message);
    expect(valuesOf(text, options)).toEqual(values);
  });

  it("settles a decimal mark by another column, or by the file of the fit", () => {
    expect(valuesOf('x,y\n0.5,"1,234"\n')).toEqual([1234]);
    expect(read('x,y\n0.5,"1,234"\n').notes).toEqual([expect.stringContaining("1,234 is 1234")]);
    const { format } = read("x;y\n0,5;1.234\n");
    expect(valuesOf("x;y\n1;1.234\n", { habits: format?.habits })).toEqual([1234]);
  });

  it.each<[string, RegExp, Options?]>([
    ["year;y\n1990;1,5\n1991;2.5\n", /line 3.*decimal point.*line 2.*decimal comma/],
    ["year,y\n1990,1.5\n", /line 2.*--decimal point/, { decimal: "comma" }],
    ["year,y\n1990,5%\n1991,0.05\n", /line 3.*not in the unit/],
    ["year,y\n1990,$5\n1991,€5\n", /line 3.*not in the unit/],
    ["year,y\n1990,1\n1991,12²\n", /line 3.*not a number/],
    ["year,y\n1990,1,5\n1991,2,5\n", /line 2: 3 cells/],
    ["year,y\n1990,999\n1991,1,234\n1992,1,300\n", /line 3: 3 cells/],
    ["year,y,\n1990,999,\n1991,1,234,\n", /line 3: 4 cells/],
    ["year,y\n1990,oops\n1991,2\n", /line 2.*not a number/],
    ["year,y\n1990,1\n1991,oops\n", /line 3.*not a number/],
    ["kind,y\na,oops\nb,2\nc,3\n", /line 2.*not a number/],
    ["kind,y\na,1\nb,2\nc,oops\n", /line 4.*not a number/],
    ["y\nabout 5\n1\n2\n", /line 2.*not a number/],
    ["y\n1\n2\nabout 5\n", /line 4.*not a number/],
    ["year,y\n1990,1\n\nrevised\n1991,2\n", /line 4: 1 cell/],
    ["year,y\n1990,1\nyear,y\n1991,2\n", /line 3.*not a date/],
    ['[{"y": 1},\n{"y": 2]', /line 2.*not valid JSON/],
    ['[{"y": 1},\n{"y": 2},\n{"y": 3},\n]', /line 4.*not valid JSON/],
    ["y,kind\n1.5,a\n2,b\nabout 5,c\n", /line 4.*not a number/],
    ["year\ty\n1990\t1\t5\n1991\t2\t7\n", /line 2: 3 cells/],
    ['{"a": [{"y": 1}], "b": [{"y": 2}]}', /several lists/],
    ["<!DOCTYPE html><p>Not found", /web page/],
    [CLEAN, /nothing after line 9/, { skip: 9 }],
    [CLEAN, /--decimal cannot be dot/, { decimal: "dot" as "point" }],
    [CLEAN, /--encoding klingon/, { encoding: "klingon" }],
  ])("refuses %j", (text, message, options) => {
    expect(refusal(() => read(text, options))).toMatch(message);
  });

  it("refuses a file past the limits", () => {
    expect(refusal(() => read("1\n".repeat(2_000_001)))).toMatch(/at most 2,000,000 lines/);
    expect(refusal(() => requireBytesWithin(200_000_001, "f.csv"))).toMatch(/larger than 200 MB/);
  });
});

describe("encodings", () => {
  const levelsOf = (bytes: Uint8Array, options?: Options) =>
    read(bytes, options, labels).data.series.y.levels;

  it("reads UTF-16 in either order, with or without its mark", () => {
    for (const text of ["\uFEFFy\r\né\r\n", "y\r\né\r\n"]) {
      expect(levelsOf(Buffer.from(text, "utf16le"))).toEqual(["é"]);
      expect(levelsOf(Buffer.from(text, "utf16le").swap16())).toEqual(["é"]);
    }
  });

  it("takes other bytes as windows-1252 with a warning, or as --encoding says", () => {
    const bytes = Buffer.from("y\n\x80\xe9\n", "latin1");
    expect(levelsOf(bytes)).toEqual(["€é"]);
    expect(read(bytes, {}, labels).warnings).toEqual([expect.stringMatching(/line 2.*--encoding/)]);
    expect(levelsOf(bytes, { encoding: "windows-1251" })).toEqual(["Ђй"]);
  });

  it("refuses a mixture of encodings, and what is not text", () => {
    const mixed = Buffer.concat([Buffer.from("y\né\n"), Buffer.from("é\n", "latin1")]);
    expect(refusal(() => levelsOf(mixed))).toMatch(/line 3.*--encoding/);
    expect(refusal(() => read(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0)))).toMatch(/\.xls.*\.xlsx/);
  });
});

describe("names", () => {
  it.each(["Adj Close", "adj_close", "ADJCLOSE", "Adj.Close", '1 * "adj  close"'])(
    "finds Adj Close as %s",
    (y) => expect(valuesOf("Close,Adj Close\n1,2\n", { bind: { y } })).toEqual([2]),
  );

  it("does not take a formula for a column", () => {
    expect(valuesOf("a,b,a-b,ab\n5,2,70,80\n", { bind: { y: "a - b" } })).toEqual([3]);
  });
});
