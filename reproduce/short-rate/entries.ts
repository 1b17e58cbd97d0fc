import { readFileSync } from "node:fs";

export const FILE = "tbill_weekly.csv";
export const SAMPLE = { from: "1954-01-15", to: "2014-03-28", scoreFrom: "2000-01-07" };

/** One entry of Table 3 of Maheu and Yang (2015), for the last 743 weeks. */
export interface Entry {
  name: string;
  model: string;
  set: Record<string, number>;
  published: number;
  /** Under a learned base measure, tied rates would make the paper's own posterior improper. */
  isRounded: boolean;
  window?: number;
  effort: number;
}

type Row = [name: string, model: string, set: Entry["set"], cir: number, vasicek: number];

const ROWS: Row[] = [
  ["Roll", "short-rate-one-regime", {}, 965.03, 677.91],
  ["GARCH", "short-rate-garch", {}, 1054.61, 1112.6],
  ["MS-2", "short-rate-finite-fixed-base", { K: 2 }, 1230.41, 877.12],
  ["MS-2-H", "short-rate-finite", { K: 2 }, 1244.72, 908.49],
  ["MS-3", "short-rate-finite-fixed-base", { K: 3 }, 1247.91, 1002.52],
  ["MS-3-H", "short-rate-finite", { K: 3 }, 1306.16, 1205.06],
  ["IHMM", "short-rate-fixed-base", {}, 1244.58, 1015.87],
];

/** A few outliers decide a one-regime score, and only many draws can average over them. */
const EFFORTS: Record<string, number> = { Roll: 16, "MS-3-H": 4, IHMM: 0.25 };

export const FLAGSHIP: Entry = {
  name: "IHMM-H, CIR",
  model: "short-rate",
  set: {},
  published: 1333.43,
  isRounded: true,
  effort: 2,
};

export const ENTRIES: Entry[] = [
  ...ROWS.flatMap(([name, model, set, cir, vasicek]) => {
    const shared = {
      model,
      isRounded: name.endsWith("-H"),
      window: name === "Roll" ? 500 : undefined,
      effort: EFFORTS[name] ?? 1,
    };
    return [
      { ...shared, name: `${name}, CIR`, set: { ...set, x: 0.5 }, published: cir },
      { ...shared, name: `${name}, VSK`, set: { ...set, x: 0 }, published: vasicek },
    ];
  }),
  FLAGSHIP,
  {
    ...FLAGSHIP,
    name: "IHMM-H, VSK",
    model: "short-rate-vasicek",
    published: 1309.38,
    effort: 0.5,
  },
];

export function textOf({ model, isRounded }: Entry): string {
  const text = readFileSync(
    new URL(`../../models/short-rate/${model}.stk`, import.meta.url),
    "utf8",
  );
  return isRounded ? text : text.replace(" rounded 0.01", "");
}
