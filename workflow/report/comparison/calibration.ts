import { sum } from "../../diagnostics/estimates.js";
import { linesByModel, type ComparisonContext } from "./read.js";

const MOST_HISTOGRAMS = 120;
const MOST_VARIABLES = 24;
/** Of the counts that a calibrated model gives one bar, this share falls beyond each end of the band. */
const TAIL = 0.025;

interface Histogram {
  model: string;
  counts: number[];
  /** The share of PITs from 0.05 to 0.95. */
  covered: number;
}

export interface VariableCalibration {
  name: string;
  forecasts: number;
  /** The least and the greatest count that chance gives a bar, if the PITs are independent. */
  band: [number, number];
  /** The order of a category's labels is arbitrary, so only flatness has a meaning. */
  isCategory: boolean;
  histograms: Histogram[];
}

export interface Calibration {
  variables: VariableCalibration[];
  notes: string[];
}

/** The file's PITs have their ties split at random, so those of counts and rounded data are uniform too. */
export function buildCalibration(context: ComparisonContext): Calibration | undefined {
  const { models, horizon } = context.ranking;
  const { table, lines } = linesByModel(context, "forecasts.csv");
  const variableOf = table.texts("variable");
  const [pits, means] = [table.numbers("pit"), table.numbers("mean")];
  const names = [...new Set(variableOf.filter((_, line) => !Number.isNaN(pits[line])))];
  if (names.length === 0) return undefined;
  // Models may spell a variable differently, or list the variables in another order.
  const spellings = matchedSpellings(lines, variableOf, table.texts("observed"));
  const shown = spellings.slice(0, MOST_VARIABLES);
  const modelsShown = Math.min(models.length, Math.floor(MOST_HISTOGRAMS / shown.length));

  const variables = shown.flatMap((spelt): VariableCalibration[] => {
    const own = spelt
      .slice(0, modelsShown)
      .map((name, rank) =>
        lines[rank].filter((line) => variableOf[line] === name && !Number.isNaN(pits[line])),
      );
    const forecasts = Math.max(...own.map(({ length }) => length));
    if (forecasts === 0) return [];
    const bars = forecasts < 50 ? 5 : forecasts < 1000 ? 10 : 20;
    const histograms = own.flatMap((each, rank) => {
      const values = each.map((line) => pits[line]);
      return values.length === 0 ? [] : { model: models[rank].name, ...histogramOf(values, bars) };
    });
    const isCategory = own.every((each) => each.every((line) => Number.isNaN(means[line])));
    const band = binomialBand(forecasts, 1 / bars);
    return [{ name: spelt[0], forecasts, band, isCategory, histograms }];
  });

  const notes = [
    "For counts, categories and rounded data the PIT is drawn at random within the probability of the value observed, so that it too should be flat.",
  ];
  if (horizon > 1)
    notes.push(`Forecasts ${horizon} steps ahead overlap, so chance reaches beyond the band.`);
  if (table.names.includes("sequence"))
    notes.push("If the sequences share shocks, chance reaches beyond the band.");
  if (modelsShown < models.length)
    notes.push(
      `The best ${modelsShown} of ${models.length} models are shown; forecasts.csv has all.`,
    );
  if (shown.length < spellings.length)
    notes.push(
      `The first ${shown.length} of ${spellings.length} variables are shown; forecasts.csv has all.`,
    );
  return { variables, notes };
}

/** For each variable of the best model, what each model calls it: the same, or else the one of the same values. */
function matchedSpellings(lines: number[][], variableOf: string[], observed: string[]): string[][] {
  const valuesByName = lines.map((own) => {
    const values = new Map<string, string>();
    for (const line of own) {
      const number = Number(observed[line]);
      const value = Number.isNaN(number) ? observed[line] : Math.fround(number);
      values.set(variableOf[line], `${values.get(variableOf[line]) ?? ""},${value}`);
    }
    return values;
  });
  return [...valuesByName[0]].map(([name, values]) =>
    valuesByName.map((own) => {
      if (own.get(name) === values) return name;
      return [...own].find(([, theirs]) => theirs === values)?.[0] ?? name;
    }),
  );
}

export function histogramOf(pits: readonly number[], bars: number): Omit<Histogram, "model"> {
  const counts = new Array<number>(bars).fill(0);
  for (const pit of pits) counts[Math.min(bars - 1, Math.floor(pit * bars))]++;
  return { counts, covered: pits.filter((pit) => pit >= 0.05 && pit <= 0.95).length / pits.length };
}

export function binomialBand(trials: number, chance: number): [number, number] {
  // Relative to the mode's, so that none overflows.
  const mode = Math.floor((trials + 1) * chance);
  const odds = chance / (1 - chance);
  const masses = new Float64Array(trials + 1);
  masses[mode] = 1;
  for (let k = mode; k < trials; k++) masses[k + 1] = (masses[k] * odds * (trials - k)) / (k + 1);
  for (let k = mode; k > 0; k--) masses[k - 1] = (masses[k] * k) / (odds * (trials - k + 1));
  const total = sum(masses);
  const quantile = (level: number): number => {
    let below = 0;
    return masses.findIndex((mass) => (below += mass) >= level * total);
  };
  return [quantile(TAIL), quantile(1 - TAIL)];
}
