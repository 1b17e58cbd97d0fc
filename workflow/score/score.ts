import { Random } from "../../runtime/random.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import type { Scorer } from "../../runtime/methods/scoring/scorer.js";
import { finiteOrNull, sum } from "../diagnostics/estimates.js";
import { OTHER } from "../run/filters/reference.js";
import { tracksOf, type Track } from "../run/filters/tracks.js";
import { Layout } from "../run/layout.js";
import { LARGEST_TRUSTED_ERROR, withError } from "../sequential/pooling.js";
import { evenness, logMeanExp } from "../sequential/weights.js";
import { plural } from "../base/text.js";
import type { Dataset } from "../data/types.js";
import { Average } from "./average.js";
import type { ParameterDraw } from "./draws.js";
import type { Score, ScoreFigures, ScoreSettings, SequenceScore } from "./types.js";

/** Neighbouring draws may be alike, so the error comes from batches of them. */
const BATCHES = 10;
const FEWEST_EFFECTIVE_DRAWS = 3;
/** Far from the streams of a fit's chains, which may have the same seed. */
const STREAM = 3000;

/** Scores each sequence of a dataset under draws of the parameters. */
export function scoreSequences(
  module: SamplerModule,
  dataset: Dataset,
  draws: readonly ParameterDraw[],
  { particles, seed, onProgress }: ScoreSettings & { particles: number; seed: number },
): Score {
  const { description } = module;
  const { data, rowNames, sequenceNames } = dataset;
  const sampler = module.createSampler(data, new Random(seed, STREAM));
  const layout = new Layout(description, sampler);
  const tracks = description.labelSets.flatMap((labelSet, set) =>
    tracksOf(labelSet, layout).map((track) => ({ ...track, set })),
  );
  const scorer = sampler.scorer?.(tracks, particles) as Scorer;
  const averages = data.sequenceStarts.map((from, at) => {
    const start = from + description.lagRows;
    return new Average(start, (data.sequenceStarts[at + 1] ?? data.rows) - start, tracks.length);
  });
  draws.forEach(({ parameters, logWeight, names }, draw) => {
    scorer.load(parameters);
    const byLane = tracks.map(({ set }) => names[set]);
    averages.forEach((average, at) => average.add(scorer.pass(at), logWeight, byLane));
    onProgress?.((draw + 1) / draws.length);
  });

  const sequences = averages.map((average, at): SequenceScore => {
    const { start, rows, logs, isExact } = average;
    const level = logMeanExp(logs);
    const shares = Float64Array.from(logs, (log) => Math.exp(log - level));
    return {
      ...(sequenceNames?.[at] !== undefined && { sequence: sequenceNames[at] }),
      first_row: rowNames[start],
      last_row: rowNames[start + rows - 1],
      ...figuresOf([average]),
      exact: isExact,
      effective_draws: evenness(shares) * logs.length || 0,
    };
  });
  return {
    model: description.name,
    data: dataset.source,
    draws: draws.length,
    particles: sequences.every(({ exact }) => exact) ? null : particles,
    seed,
    total: figuresOf(averages),
    sequences,
    rows: rowColumns(dataset, averages, tracks),
    warnings: [
      ...dataset.warnings,
      ...warnOfImpossible(dataset, averages, sequences),
      ...warnOfError(sequences),
    ],
  };
}

function figuresOf(averages: readonly Average[]): ScoreFigures {
  const draws = [...averages[0].logs.keys()];
  const count = Math.min(BATCHES, draws.length);
  const batches = Array.from({ length: count }, (_, batch) =>
    draws.filter((draw) => Math.floor((draw * count) / draws.length) === batch),
  );
  const { value, mcse } = withError(batches, (some) =>
    sum(averages.map(({ logs }) => logMeanExp(some.flat().map((draw) => logs[draw])))),
  );
  const rows = sum(averages.map((average) => average.rows));
  return {
    rows,
    log_score: finiteOrNull(value),
    per_row: finiteOrNull(value / rows),
    mcse: finiteOrNull(mcse),
  };
}

function rowColumns(
  { rowHeading, rowNames, sequenceNames = [] }: Dataset,
  averages: readonly Average[],
  tracks: readonly Track[],
): Score["rows"] {
  const places = averages.flatMap((average, sequence) =>
    Array.from({ length: average.rows }, (_, row) => ({ average, sequence, row })),
  );
  const columns: Score["rows"] = {
    [rowHeading]: places.map(({ average, row }) => rowNames[average.start + row]),
    ...(sequenceNames.length > 0 && {
      sequence: places.map(({ sequence }) => sequenceNames[sequence]),
    }),
    log_predictive: places.map(({ average: { running, logs }, row }) =>
      finiteOrNull(running[row] - (running[row - 1] ?? Math.log(logs.length))),
    ),
  };
  tracks.forEach(({ name }, lane) => {
    const best = places.map(({ average, row }) => average.likeliest(lane, row));
    while (Object.hasOwn(columns, name)) name += "_model";
    columns[name] = best.map((one) =>
      one ? (one.regime === OTHER ? "other" : one.regime + 1) : null,
    );
    columns[`${name}.probability`] = best.map((one) => one?.probability ?? null);
  });
  return columns;
}

function warnOfImpossible(
  { rowHeading, rowNames }: Dataset,
  averages: readonly Average[],
  sequences: readonly SequenceScore[],
): string[] {
  const failed = [...sequences.keys()].filter((at) => sequences[at].log_score === null);
  if (failed.length === 0) return [];
  const { start, running } = averages[failed[0]];
  const { sequence, exact } = sequences[failed[0]];
  const within = sequence === undefined ? "" : ` of sequence "${sequence}"`;
  const others = failed.length > 1 ? `, and so do ${plural(failed.length - 1, "other")}` : "";
  return [
    `No draw gives ${rowHeading} ${rowNames[start + running.indexOf(-Infinity)]}${within} any density, so its sequence scores minus infinity${others}. ` +
      `Check that row${exact ? "" : ", or raise --particles"}.`,
  ];
}

function warnOfError(sequences: readonly SequenceScore[]): string[] {
  const unsure = sequences.filter(
    ({ log_score, mcse, effective_draws }) =>
      log_score !== null &&
      ((mcse ?? Infinity) > LARGEST_TRUSTED_ERROR || effective_draws < FEWEST_EFFECTIVE_DRAWS),
  );
  if (unsure.length === 0) return [];
  const which =
    sequences.length > 1 ? ` for ${unsure.length} of the ${sequences.length} sequences` : "";
  const more = unsure.every(({ exact }) => exact) ? "--draws" : "--draws and --particles";
  return [
    `A few draws carry the average${which}, so the score is likely to be too low, and the labels' probabilities too sure. Raise ${more}, or score shorter sequences.`,
  ];
}
