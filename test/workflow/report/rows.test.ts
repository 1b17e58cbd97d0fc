import { describe, expect, it } from "vitest";
import { binsOf, rounded, thinBand, thinLine } from "../../../workflow/report/thin.js";
import { timesOf } from "../../../workflow/report/time.js";

const numbered = (rows: number, sequenceStarts = [0]) =>
  timesOf({
    rowNames: Array.from({ length: rows }, (_, row) => String(row + 1)),
    rowHeading: "row",
    sequenceStarts,
  });

describe("the time axis", () => {
  it("puts rows at their dates, however uneven", () => {
    const rowNames = ["2001-01-01", "2001-01-03", "2001-01-11"];
    const { axis, at, edges } = timesOf({ rowNames, rowHeading: "date" });
    expect(axis.kind).toBe("date");
    expect([...at]).toEqual(rowNames.map(Date.parse));
    expect([...edges]).toEqual([0, 2, 7, 15].map((day) => Date.UTC(2001, 0, day)));
  });

  it("keeps the years of sequences that follow each other, and counts those that overlap", () => {
    const rows = { rowHeading: "year", sequenceStarts: [0, 2], sequenceNames: ["a", "b"] };
    expect(timesOf({ ...rows, rowNames: ["-1", "0", "1", "2"] }).axis.kind).toBe("year");
    expect(timesOf({ ...rows, rowNames: ["1990", "1991", "1990", "1991"] }).axis).toEqual({
      kind: "row",
      domain: [0.5, 4.5],
      sequences: [
        { name: "a", from: 0.5, to: 2.5 },
        { name: "b", from: 2.5, to: 4.5 },
      ],
      ticks: ["1990", "1991", "1990", "1991"].map((label, row) => ({ at: row + 1, label })),
    });
  });
});

describe("thinning", () => {
  const times = numbered(100_000);

  it("leaves a short series whole, and breaks it at gaps and between sequences", () => {
    expect(thinLine(numbered(5, [0, 3]), [1, NaN, 3, 4, 5]).y).toEqual([1, NaN, 3, NaN, 4, 5]);
  });

  it("keeps a spike of one row, and the rows on which the level is extreme", () => {
    const values = times.at.map((row) => (row < 60_050 ? 0 : 5));
    values[12_344] = 99;
    values[77_776] = -99;
    const { x, y } = thinLine(times, values);
    expect(x.length).toBeLessThanOrEqual(4000);
    expect([99, -99, 5].map((value) => x[y.indexOf(value)])).toEqual([12_345, 77_777, 60_050]);
  });

  it("never narrows a band", () => {
    const low = times.at.map((row) => Math.round(100 * Math.sin(row * row)));
    const high = low.map((value, row) => value + (row % 997));
    const band = thinBand(times, low, high);
    let point = 0;
    const escapes = times.at.filter((x, row) => {
      while (band.x[point] < x) point++;
      return !(band.low[point] <= low[row] && band.high[point] >= high[row]);
    });
    expect(escapes).toHaveLength(0);
  });

  it("starts a bin with each sequence", () => {
    expect(binsOf(numbered(100_000, [0, 12_345])).map(([start]) => start)).toContain(12_345);
  });

  it("keeps small differences on a large level", () => {
    expect(rounded([1e9 + 0.25, 1e9 + 0.5, NaN])).toEqual([1e9 + 0.25, 1e9 + 0.5, NaN]);
  });
});
