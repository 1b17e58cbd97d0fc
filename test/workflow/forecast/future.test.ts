import { describe, expect, test } from "vitest";
import { calendarOf } from "../../../workflow/data/calendar.js";
import type { Forecast } from "../../../workflow/forecast/types.js";
import { fitted } from "./fitted.js";

/** A model whose forecast is `mean`, to within rounding. */
const echo = (mean: string, declarations = "index t in rows\n data x[t]") =>
  `${declarations}\n data y[t]\n c ~ Normal(0, var: 1e-12)\n y[t] ~ Normal(c + ${mean}, var: 1e-4)`;
const means = ({ rows }: Forecast) => rows.map(({ series }) => Math.round(series.y.mean!));
const dates = ({ rows }: Forecast) => rows.map(({ date }) => date);
const FEW = { draws: 20 };

describe("covariates", () => {
  test("go through the fit's bindings, from the cells before the last row", async () => {
    const year = [2001, 2002, 2003, 2004, 2005, 2006];
    const all = { year, rate: [1, 2, 4, 8, 16, 32], y: [0, 0, 3, 6, 12, 24] };
    const options = { ...FEW, bind: { x: "diff(rate, 2)" }, to: 2004 };
    const { forecast, stored } = await fitted(echo("x[t]"), all, options);
    expect(means(forecast({ horizon: 2, future: { rate: [10, 20] } }))).toEqual([6, 12]);
    expect(means(forecast({ horizon: 2, future: all }))).toEqual([12, 24]);

    const fails = (future) => expect(() => forecast({ horizon: 2, future }));
    fails(undefined).toThrow(expect.objectContaining({ hint: expect.stringContaining('"rate"') }));
    fails({ price: [1, 2] }).toThrow('lacks the column "rate"');
    fails({ rate: [1] }).toThrow("2 rows, but the data has 1");
    fails({ rate: [1, null] }).toThrow("row 2: x is missing at step 2, 2006");
    fails({ year: [2003], rate: [1] }).toThrow("no row that follows the fit's last, 2004");

    stored.dataset.lastCells = undefined;
    fails({ rate: [10, 20] }).toThrow("looks back 2 rows");
    expect(means(forecast({ horizon: 2, future: all }))).toEqual([12, 24]);
  });

  test("that are read at a lag are needed only as far as they are read", async () => {
    const { forecast } = await fitted(echo("x[t-2]"), { x: [1, 2, 3, 4], y: [0, 0, 1, 2] }, FEW);
    expect(means(forecast({ horizon: 2 }))).toEqual([3, 4]);
    expect(() => forecast({ horizon: 3 })).toThrow("needs x");
    expect(means(forecast({ horizon: 3, future: { x: [9] } }))).toEqual([3, 4, 9]);
  });

  test("keep the fit's codes and columns", async () => {
    const { forecast } = await fitted(
      echo("10 * g[t] + x[t][2]", "index t in rows\n data g[t]: category\n data x[t]: vector"),
      { g: ["a", "b"], x: [1, 2].map((value) => [0, value]), y: [11, 22] },
      FEW,
    );
    expect(means(forecast({ horizon: 1, future: { g: ["b"], x: [[0, 5]] } }))).toEqual([25]);
    expect(() => forecast({ horizon: 1, future: { g: ["c"], x: [[0, 5]] } })).toThrow(
      'never saw g = "c"',
    );
  });
});

test("each sequence of a panel goes on from its own last row", async () => {
  const { forecast } = await fitted(
    echo("y[t-1] + x[t]", "index t in rows by firm\n data x[t]"),
    {
      firm: ["a", "a", "a", "b", "b"],
      year: [2000, 2001, 2002, 1990, 1991],
      x: [0, 1, 1, 0, 2],
      y: [0, 1, 2, 50, 52],
    },
    FEW,
  );
  const result = forecast({ horizon: 2, future: { firm: ["b", "b", "a", "a"], x: [3, 4, 1, 2] } });
  expect(result.rows.map(({ sequence }) => sequence)).toEqual(["a", "a", "b", "b"]);
  expect(dates(result)).toEqual(["2003", "2004", "1992", "1993"]);
  expect(means(result)).toEqual([3, 5, 55, 59]);
  expect(() => forecast({ horizon: 1, future: { firm: ["a"], x: [1] } })).toThrow('sequence "b"');
});

test("irregular dates are numbered, unless the future has its own", async () => {
  const date = ["2020-01-01", "2020-01-04", "2020-02-20"];
  const { forecast } = await fitted(echo("0", "index t in rows"), { date, y: [0, 0, 0] }, FEW);
  const plain = forecast({ horizon: 2 });
  expect(dates(plain)).toEqual(["+1", "+2"]);
  expect(plain.warnings.join()).toContain("no regular calendar");
  const given = ["2020-03-01", "2020-07-09"];
  expect(dates(forecast({ horizon: 2, future: { date: given } }))).toEqual(given);
});

test.each([
  ["yearly", "1999 2000", "2001 2002"],
  ["every 5 years", "1990 1995 2000", "2005 2010"],
  ["monthly", "2019-10 2019-11", "2019-12 2020-01"],
  ["quarterly", "2009-01-01 2009-04-01 2009-07-01", "2009-10-01 2010-01-01"],
  ["quarterly", "2019-06-30 2019-09-30", "2019-12-31 2020-03-31"],
  ["monthly", "2019-11-30 2019-12-31 2020-01-31", "2020-02-29 2020-03-31"],
  ["monthly", "2020-12-30 2021-01-30", "2021-02-28 2021-03-30"],
  ["monthly", "2021-04-30 2021-05-28 2021-06-30", "2021-07-30 2021-08-31"],
  ["daily", "2020-02-26 2020-02-27 2020-02-28", "2020-02-29 2020-03-01"],
  [
    "weekdays",
    "2021-07-01 2021-07-02 2021-07-06 2021-07-07 2021-07-08 2021-07-09",
    "2021-07-12 2021-07-13",
  ],
  ["weekly", "2021-03-05 2021-03-12 2021-03-19 2021-03-26 2021-04-01", "2021-04-09 2021-04-16"],
  ["every 5 minutes", "2021-03-05T23:50Z 2021-03-05T23:55Z", "2021-03-06T00:00Z 2021-03-06T00:05Z"],
  ["hourly", "2021-03-28T01:00+01:00 2021-03-28T03:00+02:00", "2021-03-28T04:00+02:00"],
  ["monthly", "2021-01-01T00:00:00 2021-02-01T00:00:00", "2021-03-01T00:00:00"],
  [
    "2 times a day, weekdays",
    "2021-07-02T09:30 2021-07-02T16:00 2021-07-05T09:30",
    "2021-07-05T16:00 2021-07-06T09:30",
  ],
])("a calendar is %s: %s", (frequency, given, expected) => {
  const calendar = calendarOf(given.split(" "))!;
  const following = expected.split(" ");
  expect(calendar.frequency).toBe(frequency);
  expect(following.map((_, at) => calendar.after(at + 1))).toEqual(following);
});
