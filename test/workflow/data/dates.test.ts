import { describe, expect, it } from "vitest";
import { firstRowFrom } from "../../../workflow/data/window.js";
import { modelWith } from "./describe-model.js";
import { read, refusal, valuesOf, type Options } from "./read.js";

function fileOf(dates: string, heading = "date"): string {
  const rows = dates.split("|").map((date, row) => `"${date}",${row + 1}.5\n`);
  return `${heading},y\n${rows.join("")}`;
}

const namesOf = (dates: string, options?: Options, heading?: string) =>
  read(fileOf(dates, heading), options).rowNames.join("|");

const DAYS = "1990-01-31|1990-02-01";

describe("spellings", () => {
  it.each([
    ...["1/31/1990|2/1/1990", "31/01/1990|01/02/1990", "31.01.1990|1.2.1990", "1/31/90|2/1/90"],
    ...["1990/1/31|1990/2/1", "19900131|19900201", "31 Jan 1990|1 February 1990"],
    ...["31-Jan-90|01-Feb-90", "31JAN1990|01FEB1990", "Jan 31, 1990|Thursday, February 1st, 1990"],
    ...[
      "32904|32905",
      "633744000|633830400",
      "633744000000|633830400000",
      "1990年1月31日|1990年2月1日",
    ],
    ...["1990-01-31 00:00:00-05:00|1990-02-01 00:00:00-04:00", "1/31/1990 12:00 AM|2/1/1990 0:00"],
  ])("reads the days %s", (dates) => expect(namesOf(dates)).toBe(DAYS));

  it.each([
    ...["199001|199004", "1990Q1|1990Q2", "1990 q1|1990-Q2", "Q1 1990|Q2 1990", "1990M01|1990m4"],
    ...["Jan 1990|April 1990", "Jan-90|Apr-90", "1990 Jan|1990-Apr", "01/1990|4/1990"],
  ])("reads the months %s", (dates) => expect(namesOf(dates)).toBe("1990-01|1990-04"));

  it.each([
    ["1990.0|1991.0", "1990|1991"],
    ["1990-01-31 9:30|1990-01-31T16:00:05", "1990-01-31T09:30|1990-01-31T16:00:05"],
    ["1/31/1990 12:30 PM|1/31/1990 4:00 pm", "1990-01-31T12:30|1990-01-31T16:00"],
    [
      "2020-11-01 01:30 EDT|2020-11-01 01:15 -0500",
      "2020-11-01T01:30-04:00|2020-11-01T01:15-05:00",
    ],
    ["32904.25|32904.5", "1990-01-31T06:00:00|1990-01-31T12:00:00"],
  ])("puts %s in normal form", (dates, names) => expect(namesOf(dates)).toBe(names));

  it.each([
    ["year,month,y\n1990,12,1\n1991,1,2\n", "1990-12|1991-01"],
    ["Year,Quarter,y\n1990,4,1\n1991,1,2\n", "1990-10|1991-01"],
    ["Date,Time,v\n1/31/1990,9:30,1\n1/31/1990,9:35,2\n", "1990-01-31T09:30|1990-01-31T09:35"],
  ])("joins the columns of %j", (text, names) => expect(read(text).rowNames.join("|")).toBe(names));

  it.each([
    ["1990-01-31|soon|1990-02-02", /line 3.*not a date.*--date-column none/],
    ["1/31/1990|2/30/1990", /line 3.*not a day of the calendar/],
    ["1990Q4|1990Q5", /line 3.*not a date/],
    ["199012|199013", /line 3.*not a date/],
    ["1990.25|1990.5", /line 2.*not a date/],
    ["199012|1991", /line 3.*is a year.*line 2 is a month/],
    ["1/31/1990|13/2/1990", /line 3.*day first.*line 2.*month first/],
    ["1990-01-31T09:30Z|1990-01-31T10:30", /line 3.*no zone/],
    ["2020-11-01 01:00|2020-11-01 01:30|2020-11-01 01:00", /line 4.*repeated from line 2.*offset/],
  ])("refuses %s", (dates, message) => expect(refusal(() => namesOf(dates))).toMatch(message));
});

describe("day and month", () => {
  it("refuses a column that does not settle them, until an option or an earlier file does", () => {
    const open = "01/02/1990|01/03/1990|01/04/1990";
    expect(refusal(() => namesOf(open))).toMatch(/line 2.*dmy for 1990-02-01.*mdy for 1990-01-02/);
    expect(namesOf(open, { dateFormat: "dmy" })).toBe("1990-02-01|1990-03-01|1990-04-01");
    const { habits } = read(fileOf("12/31/1989")).format!;
    expect(namesOf(open, { habits })).toBe("1990-01-02|1990-01-03|1990-01-04");
  });

  it.each(["11/1/1990|12/1/1990|1/1/1991", "1/11/1990|1/12/1990|1/1/1991"])(
    "takes %s as months, which alone makes a regular series",
    (dates) => expect(namesOf(dates)).toBe("1990-11-01|1990-12-01|1991-01-01"),
  );

  it("needs no option where both orders agree", () => {
    expect(namesOf("1/1/1990|1/1/1991")).toBe("1990-01-01|1991-01-01");
  });

  it("runs two-digit years through a century's end, and warns of the guess", () => {
    const file = fileOf("12/31/45|12/31/75|12/31/05");
    expect(read(file).rowNames).toEqual(["1945-12-31", "1975-12-31", "2005-12-31"]);
    expect(read(file).warnings).toEqual([expect.stringContaining("--first-year")]);
    expect(read(file, { firstYear: 1845 })).toMatchObject({
      rowNames: ["1845-12-31", "1875-12-31", "1905-12-31"],
      warnings: [],
    });
    expect(refusal(() => namesOf("15/01/20|16/01/20"))).toMatch(/dmy.*ymd for 2015-01-20/);
  });
});

describe("numbers that might be dates", () => {
  it.each([
    ["", "199001|199002", "1990-01|1990-02"],
    ["month", "199001|199002", "1990-01|1990-02"],
    ["stamp", "199011|199012|199101", "1990-11|1990-12|1991-01"],
    ["observation_date", "32904|32905", DAYS],
    ["cases", "199001|199002|199003", "1|2|3"],
    ["cases", "32904|32905", "1|2"],
    ["", "32904|32905", "1|2"],
    ["", "1370|1210|1160|1120", "1|2|3|4"],
  ])("reads a column %j of %s", (heading, dates, names) => {
    expect(namesOf(dates, {}, heading)).toBe(names);
  });

  it("takes a lone column of numbers as the data", () => {
    expect(valuesOf("199011\n199012\n199101\n")).toEqual([199011, 199012, 199101]);
  });

  it("does as the options say", () => {
    expect(namesOf("32904|32905", { dateColumn: "when" }, "when")).toBe(DAYS);
    expect(namesOf("31442|31443", { dateFormat: "serial1904" })).toBe(DAYS);
    expect(namesOf("31011990|1021990", { dateFormat: "dmy" })).toBe(DAYS);
    expect(namesOf("1991|1990|1990", { dateColumn: "none" })).toBe("1|2|3");
  });
});

describe("order and spacing", () => {
  it("turns newest-first rows round before any transform, with a note", () => {
    const { data, notes } = read("year,v\n1992,9\n1991,4\n1990,1\n", { bind: { y: "diff(v)" } });
    expect(Array.from(data.series.y.values)).toEqual([3, 5]);
    expect(notes).toEqual([expect.stringContaining("newest rows first")]);
    expect(refusal(() => read("year,y\n1992,9\n1991,4\n1990,x\n"))).toMatch(/line 4/);
  });

  it("turns each sequence round in its place", () => {
    const panel = "id,year,y\na,1993,2\na,1992,1\nb,1991,4\nb,1990,3\n";
    expect(valuesOf(panel, {}, modelWith([{}], { sequenceColumn: "id" }))).toEqual([1, 2, 3, 4]);
  });

  it.each([
    ["1990|1991|1992|1995", "yearly", /2 rows between 1992 and 1995/],
    ["1990Q1|1990Q2|1990Q4", "quarterly", /1 row between 1990-04 and 1990-10/],
    ["1990-01-31|1990-02-28|1990-03-30|1990-05-31", "monthly", /1 row between/],
    ["1990-01-05|1990-01-12|1990-01-19|1990-02-02", "weekly", /1 row between/],
    ["1990-01-05|1990-01-06|1990-01-07|1990-01-09", "daily", /1 row between/],
    ["1990-01-04|1990-01-05|1990-01-08|1990-01-22", "weekdays", /9 rows between/],
    ["1990-01-04|1990-01-05|1990-01-09|1990-01-10", "weekdays", /^$/],
    ["1990-01-05|1990-01-12|1990-01-19|1990-01-26|1990-02-01", "weekly", /^$/],
    ["1990-01-04 15:00|1990-01-04 16:00|1990-01-05 10:00|1990-01-05 11:00", "hourly", /^$/],
    ["2020-03-08 01:00-05:00|2020-03-08 03:00-04:00|2020-03-08 04:00-04:00", "hourly", /^$/],
    ["1990-01-01|1990-01-11|1990-02-20|1990-02-25", "irregular", /^$/],
  ])("finds the frequency and gaps of %s", (dates, frequency, warning) => {
    const dataset = read(fileOf(dates));
    expect(dataset.frequency).toBe(frequency);
    expect(dataset.warnings.join()).toMatch(warning);
  });
});

describe("bounds in the file's spelling", () => {
  it.each<[string, Options, number[]]>([
    ["30/01/1990|01/02/1990|02/02/1990", { from: "01/02/1990", to: "01.02.90" }, [2.5]],
    ["199002|199003|199004", { from: 199003 }, [2.5, 3.5]],
    ["199002|199003|199004", { from: "1990Q1", to: "1990Q1" }, [1.5, 2.5]],
    ["199002|199003|199004", { from: "Mar 1990", to: "1990M03" }, [2.5]],
    ["32904|32905", { from: 32905 }, [2.5]],
    [DAYS, { to: "1/31/1990" }, [1.5]],
  ])("selects from %s by %j", (dates, window, values) => {
    expect(valuesOf(fileOf(dates), window)).toEqual(values);
  });

  it("does the same for --score-from, and refuses what the file leaves open", () => {
    expect(firstRowFrom(read(fileOf("1/31/1990|2/1/1990")), "--score-from", "2/1/1990")).toBe(1);
    expect(refusal(() => namesOf(DAYS, { to: "2/1/1990" }))).toMatch(/1990-01-02 or 1990-02-01/);
  });
});
