import { normalQuantile } from "../../runtime/math/index.js";
import { percent } from "../base/text.js";

/** The most that a whole run of `verify` risks of failing a correct sampler. */
export const FALSE_ALARM_RATE = 0.001;
/** The joint test with lags free and held, calibration, and the generic sampler. */
const STATISTICAL_CHECKS = 4;
/** How often a correct sampler is put through a confirmation, at most. */
const SCREENING_RATE = 0.1;
const MOST_CANDIDATES = 4;
export const FEWEST_REPLICATES = 120;
const MOST_LOST = 0.01;

/** What one replicate found. The arrays start at zero. */
export interface Replicate {
  /** For each comparison, a difference of bounded averages. It has mean 0 if the sampler is right. */
  gaps: Float64Array;
  /** Something of mean 0 whatever the sampler does, that explains part of each gap. */
  controls: Float64Array;
  /** The share of its sweeps that were not run, and why. */
  lost: number;
  obstacle?: string;
}

/** Independent replicates, so that their spread gives errors that allow for autocorrelation. */
export interface Experiment {
  comparisons: string[];
  run(index: number, replicate: Replicate): void;
}

interface Finding {
  comparison: string;
  /** In standard errors. */
  score: number;
}

export class Results {
  lostShare: number = 0;
  obstacle?: string;
  /** Each comparison's mean gap in standard errors. */
  readonly scores: Float64Array;

  constructor(
    experiment: Experiment,
    readonly count: number,
  ) {
    const { length } = experiment.comparisons;
    const [gaps, controls, ...sums] = Array.from({ length: 7 }, () => new Float64Array(length));
    const [g, c, gg, gc, cc] = sums;
    for (let index = 0; index < count; index++) {
      const replicate: Replicate = { gaps: gaps.fill(0), controls: controls.fill(0), lost: 0 };
      experiment.run(index, replicate);
      this.lostShare += replicate.lost / count;
      this.obstacle = replicate.obstacle ?? this.obstacle;
      for (let at = 0; at < length; at++) {
        g[at] += gaps[at];
        c[at] += controls[at];
        gg[at] += gaps[at] * gaps[at];
        gc[at] += gaps[at] * controls[at];
        cc[at] += controls[at] * controls[at];
      }
    }
    this.scores = g.map((_, at) => this.score(g[at], c[at], gg[at], gc[at], cc[at]));
  }

  /** Why these results cannot count as a pass, if they cannot. */
  get shortfall(): string | undefined {
    if (this.lostShare <= MOST_LOST) return undefined;
    return `${percent(this.lostShare)} of the sweeps could not be run. ${this.obstacle}`;
  }

  /** The comparisons that stand out at this rate over all of them (Bonferroni), the worst first. */
  outliers(rate: number): number[] {
    const { scores } = this;
    const limit = criticalScore(rate / (2 * scores.length), this.count);
    return [...scores.keys()]
      .filter((at) => Math.abs(scores[at]) > limit)
      .sort((a, b) => Math.abs(scores[b]) - Math.abs(scores[a]));
  }

  /** The intercept of the regression of gaps on controls, over its standard error. */
  private score(g: number, c: number, gg: number, gc: number, cc: number): number {
    const { count } = this;
    const covariation = gc - (g * c) / count;
    const slope = Math.min(1, Math.max(0, covariation / (cc - (c * c) / count) || 0));
    const mean = (g - slope * c) / count;
    const squares = gg - 2 * slope * gc + slope * slope * cc - count * mean * mean;
    // One imagined large gap stands for those too rare to have been seen.
    const error = Math.sqrt((squares + 1) / (count * (count - 2)));
    // Sweeps that were lost could have closed this much of the gap.
    return (Math.sign(mean) * Math.max(0, Math.abs(mean) - 2 * this.lostShare)) / error;
  }
}

/** The upper quantile of Student's t, by the first term of its expansion around the normal's. */
function criticalScore(tail: number, count: number): number {
  const normal = -normalQuantile(tail);
  return normal + (normal ** 3 + normal) / (4 * (count - 2));
}

/** Enough replicates for a gap that scored `score` over `count` of them to score `wanted`. */
export function replicatesToShow(wanted: number, score: number, count: number): number {
  return Math.max(FEWEST_REPLICATES, Math.ceil(count * Math.min(2, (wanted / score) ** 2)));
}

/**
 * Looks over every comparison, then tests the few worst again on fresh replicates. Only the second
 * run can fail a sampler, so the false-alarm rate does not depend on how many were looked over.
 */
export function judge(experiment: Experiment, count: number): [Results, Finding | undefined] {
  const screening = new Results(experiment, count);
  const candidates = screening.outliers(SCREENING_RATE).slice(0, MOST_CANDIDATES);
  if (candidates.length === 0) return [screening, undefined];
  const worst = screening.scores[candidates[0]];
  const confirmation = new Results(experiment, replicatesToShow(9, worst, count));
  const tail = FALSE_ALARM_RATE / (STATISTICAL_CHECKS * candidates.length);
  const confirmed = candidates.find(
    (at) =>
      confirmation.scores[at] * Math.sign(screening.scores[at]) >
      criticalScore(tail, confirmation.count),
  );
  if (confirmed === undefined) return [screening, undefined];
  const score = screening.scores[confirmed];
  return [screening, { comparison: experiment.comparisons[confirmed], score }];
}

export function describeFinding({ comparison, score }: Finding, against: string): string {
  const side = score > 0 ? "above" : "below";
  return (
    `Under the sampler, ${comparison} is ${Math.abs(score).toFixed(1)} standard errors ${side} ` +
    `${against}, and fresh replicates confirm it.`
  );
}
