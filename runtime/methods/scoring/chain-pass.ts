import { logSumExp } from "../../math/elementary.js";
import type { Continuation } from "../sequential/branches.js";
import type { RowProgram } from "../sequential/stepper.js";
import type { Values } from "../../state/field.js";
import type { Store } from "../../state/store.js";
import type { LabelTally, Pass, RowMemory } from "./memory.js";

/** A run whose share of a row's probability is below the smallest double is not followed further. */
const LEAST_LOG_SHARE = -745;
/** A sum below this may have lost terms to underflow, so it is taken again in logs. */
const LEAST_SAFE_SUM = 1e-250;

/** The states of one row: pairs of a label and an age, with the log of each one's filtered probability. */
interface Layer {
  labels: number[];
  ages: number[];
  logs: number[];
  /** For an age above 1, the state of the row before. Otherwise -1. */
  sources: number[];
}

/** States of one row that move alike. */
interface Origin {
  label: number;
  age: number;
  log: number;
  states: number[];
}

/**
 * The forward recursion for one finite chain, with its age if the model reads that. It cuts the row
 * step in two at the label, so a row's data are scored once a state and not once a transition.
 */
export class ChainPass {
  private readonly size: number;
  private readonly label: Values;
  private readonly age?: Values;
  /** By origin, where they are the same at every row after the first. */
  private readonly knownMoves = new Map<number, Float64Array>();
  /** The rest of the row step, and the score of what came before the label, as the last fork left them. */
  private rest?: Continuation;
  private scoreBefore: number = 0;

  constructor(
    store: Store,
    private readonly program: RowProgram,
    private readonly chain: NonNullable<RowMemory["chain"]>,
  ) {
    const field = store.fieldNamed(chain.label);
    this.size = field.labelsOf?.count ?? 0;
    this.label = field.values;
    this.age = chain.age === undefined ? undefined : store.fieldNamed(chain.age).values;
  }

  /** To be called when the parameters have changed. */
  forget(): void {
    this.knownMoves.clear();
  }

  run(start: number, end: number, leastLog: number = LEAST_LOG_SHARE): Pass {
    const layers: Layer[] = [];
    const running: number[] = [];
    for (let row = start; row < end; row++) {
      const before = layers.at(-1);
      const layer = before ? this.advance(row, before, leastLog) : this.begin(row);
      if (layer.logs.length === 0) break;
      const total = logSumExp(Float64Array.from(layer.logs), layer.logs.length);
      running.push((running.at(-1) ?? 0) + total);
      layer.logs = layer.logs.map((log) => log - total);
      layers.push(layer);
    }
    if (layers.length < end - start && this.age && leastLog > -Infinity)
      return this.run(start, end, -Infinity);
    return { running, isExact: true, smooth: (tally) => this.smooth(start, layers, tally) };
  }

  private begin(row: number): Layer {
    const [labels, logs]: number[][] = [[], []];
    this.program.branches.visitEnds(this.program.weighRow, row, (weight, score) => {
      labels.push(this.label[row]);
      logs.push(Math.log(weight) + score);
    });
    return { labels, logs, ages: labels.map(() => 1), sources: labels.map(() => -1) };
  }

  private advance(row: number, before: Layer, leastLog: number): Layer {
    const layer: Layer = { labels: [], ages: [], logs: [], sources: [] };
    const origins = this.originsIn(before);
    this.rest = undefined;
    const moves = origins.map((origin) => this.movesFrom(origin, row));
    for (let at = 0; !this.rest && at < origins.length; at++) this.fork(origins[at], row);
    const { rest, scoreBefore } = this;
    if (!rest) return layer;

    let score = -Infinity;
    const note = (_: number, value: number): void => void (score = value);
    const enter = (label: number, age: number, logPrior: number, source: number): void => {
      if (logPrior === -Infinity) return;
      if (this.age) this.placeBefore(age > 1 ? label : -1, age - 1, row);
      this.label[row] = label;
      score = -Infinity;
      this.program.branches.visitEnds(rest, row, note);
      if (score === -Infinity) return;
      layer.labels.push(label);
      layer.ages.push(age);
      layer.logs.push(logPrior + scoreBefore + score);
      layer.sources.push(source);
    };
    this.arrivals(origins, moves).forEach((log, label) => enter(label, 1, log, -1));
    if (!this.age) return layer;
    origins.forEach(({ label, states }, at) => {
      const logStay = Math.log(moves[at][label]);
      for (const state of states) {
        if (before.logs[state] >= leastLog)
          enter(label, before.ages[state] + 1, before.logs[state] + logStay, state);
      }
    });
    return layer;
  }

  private originsIn({ labels, ages, logs }: Layer): Origin[] {
    if (!this.age || this.chain.movesByAge)
      return labels.map((label, at) => ({ label, age: ages[at], log: logs[at], states: [at] }));
    const byLabel: number[][] = Array.from({ length: this.size }, () => []);
    labels.forEach((label, at) => byLabel[label].push(at));
    return byLabel.flatMap((states, label) => {
      if (states.length === 0) return [];
      let [peak, sum] = [-Infinity, 0];
      for (const state of states) peak = Math.max(peak, logs[state]);
      for (const state of states) sum += Math.exp(logs[state] - peak);
      return [{ label, age: 1, log: peak + Math.log(sum), states }];
    });
  }

  /** By label, the log probability of entering it. Without ages, staying counts as entering. */
  private arrivals(origins: Origin[], moves: Float64Array[]): Float64Array {
    const { size } = this;
    const sums = new Float64Array(size);
    origins.forEach((origin, at) => {
      const [weight, own, skipped] = [Math.exp(origin.log), moves[at], this.stayOf(origin)];
      for (let label = 0; weight > 0 && label < size; label++)
        if (label !== skipped) sums[label] += weight * own[label];
    });
    return sums.map((sum, label) => {
      if (sum > LEAST_SAFE_SUM) return Math.log(sum);
      const logs = Float64Array.from(origins, (origin, at) =>
        label === this.stayOf(origin) ? -Infinity : origin.log + Math.log(moves[at][label]),
      );
      return logSumExp(logs, logs.length);
    });
  }

  private stayOf({ label }: Origin): number {
    return this.age ? label : -1;
  }

  private movesFrom(origin: Origin, row: number): Float64Array {
    if (this.chain.movesByRow) return this.fork(origin, row);
    const key = origin.age * this.size + origin.label;
    let moves = this.knownMoves.get(key);
    if (moves) return moves;
    moves = this.fork(origin, row);
    // With no branch at all, it may be this row that is impossible.
    if (moves.some((probability) => probability > 0)) this.knownMoves.set(key, moves);
    return moves;
  }

  /** Takes the row step as far as the label, and returns each label's probability. */
  private fork({ label, age }: Origin, row: number): Float64Array {
    const moves = new Float64Array(this.size);
    this.placeBefore(label, age, row);
    this.program.branches.visitForks(this.program.weighRow, row, (rest, probability, score) => {
      moves[this.label[row]] += probability;
      this.rest = rest;
      this.scoreBefore = score;
    });
    return moves;
  }

  private placeBefore(label: number, age: number, row: number): void {
    this.label[row - 1] = label;
    if (this.age) this.age[row - 1] = age;
  }

  private smooth(start: number, layers: Layer[], tally: LabelTally): void {
    let later = layers[layers.length - 1].logs.map(Math.exp);
    for (let at = layers.length - 1; at >= 0; at--) {
      const { labels } = layers[at];
      later.forEach((probability, state) => tally(0, start + at, labels[state], probability));
      if (at > 0) later = this.stepBack(start + at, layers[at - 1], layers[at], later);
    }
  }

  /** Hands the smoothed probability of each state of a row back to those that led to it. */
  private stepBack(row: number, before: Layer, layer: Layer, later: number[]): number[] {
    const earlier = before.logs.map(() => 0);
    const origins = this.originsIn(before);
    const moves = origins.map((origin) => this.movesFrom(origin, row));
    const arrivals = this.arrivals(origins, moves);
    const weights = origins.map(({ log }) => Math.exp(log));
    const handed = new Float64Array(origins.length);
    later.forEach((probability, state) => {
      if (probability === 0) return;
      if (layer.sources[state] >= 0) return void (earlier[layer.sources[state]] += probability);
      const label = layer.labels[state];
      const arrival = Math.exp(arrivals[label]);
      for (let at = 0; at < origins.length; at++) {
        if (label === this.stayOf(origins[at])) continue;
        const share =
          arrival > LEAST_SAFE_SUM
            ? (weights[at] * moves[at][label]) / arrival
            : Math.exp(origins[at].log + Math.log(moves[at][label]) - arrivals[label]);
        handed[at] += probability * share;
      }
    });
    origins.forEach(({ log, states }, at) => {
      for (const state of states) earlier[state] += handed[at] * Math.exp(before.logs[state] - log);
    });
    return earlier;
  }
}
