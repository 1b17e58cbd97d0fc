import { logSumExp } from "../../math/elementary.js";
import type { Random } from "../../random.js";
import type { RowProgram } from "../sequential/stepper.js";
import type { Store } from "../../state/store.js";
import type { LabelLane, LabelTally, Pass } from "./memory.js";
import { Window } from "./window.js";

/** Past this many distinct states at a row, or this many edges in all, the states are thinned. */
const MOST_STATES = 4096;
const MOST_EDGES = 1e7;

/** The ways from the states of one row to those of the next. */
interface Layer {
  states: number;
  from: Int32Array;
  to: Int32Array;
  /** Each edge's part of the weight of the state that it leads to. */
  shares: Float64Array;
  /** By edge and then by lane. */
  labels: Int32Array;
}

/**
 * The forward recursion over whatever the rows carry. Each state goes through the row step, and
 * branches that carry the same values are merged. It is exact until something is drawn or the states
 * are thinned, and from then on a particle filter that keeps every branch (Fearnhead and Clifford 2003).
 */
export class Lattice {
  constructor(
    private readonly store: Store,
    private readonly program: RowProgram,
    private readonly random: Random,
    private readonly lanes: readonly LabelLane[],
    private readonly particles: number,
  ) {}

  /** `gaps` has the rows at which a missing cell is drawn that some line reads. */
  run(start: number, end: number, gaps: ReadonlySet<number>): Pass {
    const { store, program } = this;
    const { carried, draws } = program.memory;
    const varying = carried.filter(({ isLatent }) => isLatent || gaps.size > 0);
    let window = new Window(store, varying, start, start - 1);
    window.add();
    let logWeights: Float64Array = Float64Array.of(0);
    let isExact = !draws && gaps.size === 0 && store.sets.length === 0;
    let edges = 0;
    const layers: Layer[] = [];
    const running: number[] = [];
    for (let row = start; row < end; row++) {
      if (window.count > MOST_STATES || (edges > MOST_EDGES && window.count > this.particles))
        isExact = false;
      const copies = isExact ? undefined : this.thin(logWeights, draws || gaps.has(row));
      const next = new Window(store, varying, start, row);
      const step = this.advance(row, window, next, logWeights, copies);
      if (next.count === 0) break;
      const total = logSumExp(step.logWeights, next.count);
      running.push((running.at(-1) ?? 0) + total);
      logWeights = step.logWeights.map((logWeight) => logWeight - total);
      if (this.lanes.length > 0) layers.push(step.layer);
      edges += step.layer.from.length;
      window = next;
    }
    return { running, isExact, smooth: (tally) => this.smooth(start, layers, logWeights, tally) };
  }

  /**
   * How often each state goes through the step, with `logWeights` changed to those of one copy. A state
   * lighter than a particle survives as a whole one or not at all, which keeps its expected weight.
   */
  private thin(logWeights: Float64Array, isDrawn: boolean): Int32Array {
    const { particles } = this;
    let passed = this.random.uniform();
    return Int32Array.from(logWeights, (logWeight, state) => {
      const worth = Math.exp(logWeight) * particles;
      if (worth >= 1) {
        const copies = isDrawn ? Math.round(worth) : 1;
        logWeights[state] -= Math.log(copies);
        return copies;
      }
      passed += worth;
      if (passed < 1) return 0;
      passed -= 1;
      logWeights[state] = -Math.log(particles);
      return 1;
    });
  }

  private advance(
    row: number,
    window: Window,
    next: Window,
    logWeights: Float64Array,
    copies: Int32Array | undefined,
  ): { layer: Layer; logWeights: Float64Array } {
    const { branches, weighRow } = this.program;
    const cells = this.lanes.map(({ variable, first, stride }) => ({
      field: this.store.fieldNamed(variable),
      at: first + row * stride,
    }));
    const [from, to, logs, labels]: number[][] = [[], [], [], []];
    let state = 0;
    const keep = (weight: number, score: number): void => {
      from.push(state);
      to.push(next.add());
      logs.push(logWeights[state] + Math.log(weight) + score);
      for (const { field, at } of cells) labels.push(field.values[at]);
    };
    for (; state < window.count; state++) {
      for (let copy = copies ? copies[state] : 1; copy > 0; copy--) {
        window.place(state);
        branches.visitEnds(weighRow, row, keep);
      }
    }

    const peaks = new Float64Array(next.count).fill(-Infinity);
    const sums = new Float64Array(next.count);
    const shares = new Float64Array(to.length);
    for (let edge = 0; edge < to.length; edge++)
      if (logs[edge] > peaks[to[edge]]) peaks[to[edge]] = logs[edge];
    for (let edge = 0; edge < to.length; edge++)
      sums[to[edge]] += shares[edge] = Math.exp(logs[edge] - peaks[to[edge]]);
    for (let edge = 0; edge < to.length; edge++) shares[edge] /= sums[to[edge]];
    return {
      layer: {
        states: window.count,
        from: new Int32Array(from),
        to: new Int32Array(to),
        shares,
        labels: new Int32Array(labels),
      },
      logWeights: peaks.map((peak, at) => peak + Math.log(sums[at])),
    };
  }

  private smooth(start: number, layers: Layer[], last: Float64Array, tally: LabelTally): void {
    const { length } = this.lanes;
    let later = last.map(Math.exp);
    for (let at = layers.length - 1; at >= 0; at--) {
      const { states, from, to, shares, labels } = layers[at];
      const earlier = new Float64Array(states);
      for (let edge = 0; edge < from.length; edge++) {
        const probability = later[to[edge]] * shares[edge];
        if (probability === 0) continue;
        earlier[from[edge]] += probability;
        for (let lane = 0; lane < length; lane++)
          tally(lane, start + at, labels[edge * length + lane], probability);
      }
      later = earlier;
    }
  }
}
