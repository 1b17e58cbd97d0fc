import { describe, expect, it } from "vitest";
import { read, type Options } from "./read.js";

// Made-up numbers, laid out as each publisher's download is.
const FRED = "DATE,RATE\n2009-01-26,1.5\n2009-01-27,.\n2009-01-28,2.5\n";
const NEW_FRED = "observation_date,RATE\n2009-01-26,1.5\n2009-01-27,\n2009-01-28,2.5\n";
const YAHOO = `Date,Open,Close,Adj Close,Volume
2009-01-26,3.000000,3.000000,1.500000,0
2009-01-27,null,null,null,null
2009-01-28,4.000000,4.000000,2.500000,65000
`;
const ECB = "Date,AAA,BBB,\n2009-01-28,2.5,N/A,\n2009-01-27,N/A,N/A,\n2009-01-26,1.5,7.125,\n";
const YFINANCE = `Price,Close,High
Ticker,ABC,ABC
Date,,
2009-01-26,1.5,2
2009-01-27,,
2009-01-28,2.5,3
`;
const FRENCH = `This file was made from the 200902 database.
Until 200811, the bill rate is from one source. From 200812, it is from another.

,Mkt-RF,RF
200811,    1.50,    0.25
200812,   -2.00,    0.25
200901,    2.50,    0.00

 Annual Factors: January-December 
,Mkt-RF,RF
  2007,   11.00,    3.00
  2008,  -12.00,    2.00

Copyright 2009 The Authors
`;
const FRED_MD = `sasdate,AAA,B&C 500
Transform:,5,2
11/1/2008,1.5,
12/1/2008,-2,7
1/1/2009,2.5,8
2/1/2009,,9
,,
`;

function contentOf(text: string, options: Options) {
  const { rowNames, data } = read(text, options);
  return Object.fromEntries(rowNames.map((name, row) => [name, data.series.y.values[row]]));
}

describe.each(["\n", "\r\n"])("with lines that end in %j", (end) => {
  it.each([
    ["FRED", FRED, "RATE"],
    ["FRED's newer layout", NEW_FRED, "rate"],
    ["Yahoo", YAHOO, "Adj Close"],
    ["yfinance", YFINANCE, "Close"],
    ["the ECB", ECB, "AAA"],
  ])("reads daily data from %s", (_, text, y) => {
    const file = text.replaceAll("\n", end);
    const traded = { "2009-01-26": 1.5, "2009-01-28": 2.5 };
    expect(contentOf(file, { bind: { y } })).toEqual({ ...traded, "2009-01-27": NaN });
    expect(contentOf(file, { bind: { y }, dropMissing: true })).toEqual(traded);
  });

  it("reads the monthly and the annual table of French's library", () => {
    const [file, bind] = [FRENCH.replaceAll("\n", end), { y: "Mkt-RF" }];
    expect(contentOf(file, { bind })).toEqual({ "2008-11": 1.5, "2008-12": -2, "2009-01": 2.5 });
    expect(contentOf(file, { bind, skip: 8 })).toEqual({ 2007: 11, 2008: -12 });
  });

  it("reads FRED-MD", () => {
    expect(contentOf(FRED_MD.replaceAll("\n", end), { bind: { y: "AAA" } })).toEqual({
      "2008-11-01": 1.5,
      "2008-12-01": -2,
      "2009-01-01": 2.5,
    });
  });
});
