import type { Sampler } from "../../runtime/sampler.js";
import type { Experiment, Replicate } from "./experiment.js";
import { Mixing } from "./mixing.js";
import type { Observer } from "./observer.js";
import { isGivenUp } from "./precision.js";
import { obstacleTo } from "./trial.js";

export const SWEEPS = 30;
export const FORWARD_DRAWS = 10;
const FEWEST_STOPS = 10;

/**
 * Geweke's (2004) test, on many short chains. Each starts from a forward draw and then alternates
 * `move` with a redraw of the data, so every state is a joint draw however slowly the chain mixes.
 */
export class JointExperiment implements Experiment {
  readonly comparisons: string[];
  readonly mixing: Mixing;
  /** The positions of the statistics that a redraw of the data changes, and of those it leaves. */
  private readonly redrawn: number[];
  private readonly held: number[];
  private readonly forward: Float64Array;
  private readonly stops: string[] = [];
  private chains: number = 0;

  constructor(
    private readonly observers: readonly Observer[],
    private readonly move: (sampler: Sampler) => void,
  ) {
    const { statistics, momentCount } = observers[0];
    this.forward = new Float64Array(momentCount);
    this.mixing = new Mixing(statistics);
    this.redrawn = [...statistics.keys()].filter((at) => statistics[at].followsData);
    this.held = [...statistics.keys()].filter((at) => !statistics[at].followsData);
    const excesses = this.redrawn.flatMap((at) => {
      const excess = `the excess of ${statistics[at].name} over its value for redrawn data`;
      const others = this.held.map((other) => statistics[other].name);
      return [excess, ...others.map((other) => `the association of ${other} with ${excess}`)];
    });
    this.comparisons = [...observers[0].momentNames(), ...excesses];
  }

  /** What stopped the sampler, if it stopped in more than this share of the chains. */
  breakdown(share: number): string | undefined {
    const { stops, chains } = this;
    return stops.length > Math.max(FEWEST_STOPS, share * chains) ? stops[0] : undefined;
  }

  run(index: number, replicate: Replicate): void {
    const observer = this.observers[index % this.observers.length];
    const { trial, ranks } = observer;
    const { gaps, controls } = replicate;
    trial.forward();
    if (isGivenUp(trial.sampler, replicate)) return;
    observer.observe();
    observer.addMoments(controls, 1);
    const start = ranks.slice();
    this.runChain(observer, replicate);
    const end = ranks.slice();

    const forward = this.forward.fill(0);
    for (let draw = 0; draw < FORWARD_DRAWS; draw++) {
      trial.forward();
      observer.observe();
      observer.addMoments(forward, 1 / FORWARD_DRAWS);
    }
    for (let at = 0; at < forward.length; at++) {
      gaps[at] -= forward[at];
      controls[at] -= forward[at];
    }
    this.mixing.add(start, end, ranks);
  }

  private runChain(observer: Observer, replicate: Replicate): void {
    const { trial } = observer;
    const { gaps } = replicate;
    this.chains++;
    const values = observer.values.slice();
    let sweeps = 0;
    replicate.obstacle = obstacleTo(() => {
      for (; sweeps < SWEEPS; sweeps++) {
        this.move(trial.sampler);
        observer.observe();
        observer.addMoments(gaps, 1 / SWEEPS);
        values.set(observer.values);
        trial.redraw();
        observer.measure();
        this.addExcesses(observer, values, gaps);
      }
    });
    replicate.lost = 1 - sweeps / SWEEPS;
    if (sweeps === SWEEPS) return;
    observer.addMoments(gaps, replicate.lost);
    this.stops.push(replicate.obstacle as string);
  }

  /**
   * Given the parameters, the data that they were drawn from and the redrawn data are exchangeable.
   * So either is as likely to have the larger statistic, and this needs no mixing to show.
   */
  private addExcesses(observer: Observer, before: Float32Array, gaps: Float64Array): void {
    const { values, ranks } = observer;
    let comparison = observer.momentCount;
    for (const at of this.redrawn) {
      const sign = (Number(before[at] > values[at]) - Number(before[at] < values[at])) / SWEEPS;
      gaps[comparison++] += sign;
      for (const other of this.held) gaps[comparison++] += sign * ranks[other];
    }
  }
}
