import type { ModelDescription } from "../../../runtime/description.js";
import { summarise } from "../../../runtime/math/summaries.js";
import type { ModelData, SamplerModule } from "../../../runtime/sampler.js";
import { changesOf, shown, type Column } from "./columns.js";
import { priorExpectations, type Expectation } from "./prior-probe.js";

const FEWEST_ROWS = 10;
/** A value is far out beyond this many half-widths of the prior's central 80%: 3.8 sd of a normal. */
const FAR = 3;
/** Ratios between the scales of the prior and of the data, past which they are said to clash. */
const CLASH = { noise: 20, regimes: 300 };
/** A prior whose noise spans more than this is vague on purpose, and leaves the scale to the data. */
const VAGUE = 1e6;

function quantile(values: ArrayLike<number>, p: number): number {
  return summarise("quantile", Float64Array.from(values), p);
}

function misplaced(
  { name, observed }: Column,
  expectations: readonly Expectation[],
): string | undefined {
  const isFar = ({ observed: value, draws }: Expectation): boolean => {
    const [low, middle, high] = [0.1, 0.5, 0.9].map((p) => quantile(draws, p));
    const beyond = draws.filter((draw) => (value > middle ? draw >= value : draw <= value));
    // Counts may all be drawn alike, which says nothing of how far the next one is.
    const width = Math.max(high - low, draws.every(Number.isInteger) ? 2 : 0);
    return beyond.length === 0 && Math.abs(value - middle) > (FAR * width) / 2;
  };
  // The earliest row must be among them, since a trend or a random walk may reach the later ones.
  const far = expectations.filter(isFar);
  if (far[0] !== expectations[0] || far.length < 0.75 * expectations.length) return undefined;
  const span = (values: ArrayLike<number>): string =>
    `between ${shown(quantile(values, 0.05), 3)} and ${shown(quantile(values, 0.95), 3)}`;
  return `The prior is far from the data: it expects ${name} ${span(expectations.flatMap(({ draws }) => draws))}, and most of the data lie ${span(observed)}.`;
}

/** The typical size of what is left by the best of a level, a random walk and a smooth trend. */
function leastNoise({ values }: Column, data: ModelData): number {
  const middle = quantile(values, 0.5);
  const changes = changesOf(values, data);
  const residuals = [values.map((value) => value - middle), changes, changesOf(changes, data)];
  return Math.min(...residuals.map((left) => quantile(left.map(Math.abs), 0.5)));
}

function clashing(
  column: Column,
  expectations: readonly Expectation[],
  { series, labelSets }: ModelDescription,
  data: ModelData,
): string | undefined {
  const { name, observed } = column;
  const sd = summarise("sd", observed);
  const noise = expectations.flatMap((one) => one.noise);
  const [least, low, typical, high, most] = [0.02, 0.1, 0.5, 0.9, 0.99].map((p) =>
    quantile(noise, p),
  );
  const expects = `it expects noise of about ${shown(typical, 2)} in ${name}`;
  if (least > CLASH.noise * sd && high < VAGUE * low)
    return `The prior is on a far larger scale than the data: ${expects}, whose whole standard deviation is ${shown(sd, 2)}.`;
  // Other series may explain all but a trace of this one.
  const isAlone = series.length === 1 && column.series.type === "real";
  const moves = isAlone ? leastNoise(column, data) : 0;
  if (Math.max(most, column.series.rounded ?? 0) * CLASH.noise < moves)
    return `The prior is on a far smaller scale than the data: ${expects}, which moves by about ${shown(moves, 2)} from row to row.`;
  const misses = expectations.flatMap((one) =>
    one.draws.map((draw) => Math.abs(draw - one.observed)),
  );
  const hasRegimes = labelSets.some(({ parameters }) => parameters.length > 0);
  if (!hasRegimes || quantile(misses, 0.5) < CLASH.regimes * sd) return undefined;
  return `The prior is far wider than the data: a draw of ${name} from it typically misses by ${shown(quantile(misses, 0.5), 2)}, where their standard deviation is ${shown(sd, 2)}. If the regimes' own priors are that wide, an empty regime is seldom entered, and too few are found.`;
}

/** `columns` are modelled and not constant, and `data` carries its summaries. */
export function warnOfPriorScale(
  module: SamplerModule,
  data: ModelData,
  columns: readonly Column[],
): string[] {
  const judged = columns.filter(({ observed }) => observed.length >= FEWEST_ROWS);
  const expectations = priorExpectations(module, data, judged) ?? [];
  const findings = expectations.flatMap((own, at) => {
    const finding =
      misplaced(judged[at], own) ?? clashing(judged[at], own, module.description, data);
    const { name, type } = judged[at].series;
    const remedy =
      type === "int"
        ? `or scale the priors with mean(${name})`
        : `rescale the data with --bind, or scale the priors with mean(${name}) and sd(${name})`;
    return finding
      ? [
          `${finding} The results may owe more to the prior than to the data: check the units, ${remedy}.`,
        ]
      : [];
  });
  // The series of one model tend to share their units, and so their fault.
  return findings.slice(0, 1);
}
