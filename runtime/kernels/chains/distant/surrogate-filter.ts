import { lengthened } from "../../../math/scratch.js";
import type { Random } from "../../../random.js";
import { type ChainMoves, START } from "./chain-moves.js";

/** A path, and how the density of each row depends on it. */
export interface RowModel {
  path: Int32Array;
  /** Those that the path feeds, each with one number a row. */
  recursions: Float64Array[];
  /** How far back a row reads the recursions, and the path other than through `ChainMoves`. */
  recursionLags: number;
  labelLags: number;
  /** Whether a mean of the recursions' values is a value that a row can read. */
  canAverage: boolean;
  /** Takes the recursions through a row, and returns its log density without the move. */
  logDensityAt(row: number): number;
}

/** No open move gets less weight than this, so that every possible path can be proposed and left. */
const FLOOR = 1e-100;

/** Where rows read no earlier label, a way into a state this far below the main one is not weighed. */
const LEAST_SHARE = 0.2;

/**
 * A Markov stand-in for a path whose rows depend on all its past. Each state carries one memory of
 * the recursions: their mean over the ways into it, as in Kim (1994) and Klaassen (2002). The
 * filter only proposes, so it need not be accurate; but it must owe nothing to the labels that it
 * is to replace, nor, over an unbounded set, to how the states are numbered.
 */
export class SurrogateFilter {
  private readonly width: number;
  private states: number = 0;
  private start: number = 0;
  /** For each state, after the last row filtered and after the row in hand. */
  private mass: Float64Array = new Float64Array(0);
  private logNextMass: Float64Array = new Float64Array(0);
  /** At `[state * width + recursion * recursionLags + lag]`. */
  private memory: Float64Array = new Float64Array(0);
  private nextMemory: Float64Array = new Float64Array(0);
  /** At `[state * labelLags + lag]`, along the likeliest way in. */
  private labels: Int32Array = new Int32Array(0);
  private nextLabels: Int32Array = new Int32Array(0);
  /** The states that have mass, and those that the row in hand can enter. */
  private held: Int32Array = new Int32Array(0);
  private heldCount: number = 0;
  private entered: Int32Array = new Int32Array(0);
  private enteredCount: number = 0;
  /** At `[to * states + n]`, for each n under `arrivalCount[to]`: a state from which it is entered. */
  private arrivals: Int32Array = new Int32Array(0);
  private arrivalCount: Int32Array = new Int32Array(0);
  /** The ways into the block's row r are those from `firstWay[r]` on, with each target's together. */
  private firstWay: Int32Array = new Int32Array(0);
  private ways: number = 0;
  private sources: Int32Array = new Int32Array(0);
  private targets: Int32Array = new Int32Array(0);
  private weights: Float64Array = new Float64Array(0);
  /** Of the ways into the state in hand that are weighed. */
  private weighed: Int32Array = new Int32Array(0);
  private logDensities: Float64Array = new Float64Array(0);
  private values: Float64Array = new Float64Array(0);

  constructor(
    private readonly model: RowModel,
    private readonly moves: ChainMoves,
  ) {
    this.width = model.recursions.length * model.recursionLags;
  }

  /**
   * Filters the rows from `start` up to `end`, between the labels `before` and `after`, and spoils
   * the path and the recursions there. At a sequence's end nothing is after. False if no path is open.
   */
  forward(start: number, end: number, before: number, after: number | undefined): boolean {
    const last = after === undefined ? end - 1 : end;
    this.reserve(last - start + 1);
    this.start = start;
    this.ways = 0;
    this.held[0] = before;
    this.heldCount = 1;
    for (let row = start; row <= last; row++) {
      this.reserveWays();
      this.firstWay[row - start] = this.ways;
      this.findArrivals(row, row < end ? undefined : after);
      if (this.enteredCount === 0) return false;
      for (let at = 0; at < this.enteredCount; at++) {
        const firstWay = this.ways;
        this.listWays(row, this.entered[at]);
        this.weighWays(row, this.entered[at], firstWay);
      }
      this.finishRow();
    }
    this.firstWay[last - start + 1] = this.ways;
    return true;
  }

  /** Draws the block's labels into the path. Returns the log of their chance over that of `old`. */
  drawBackward(random: Random, end: number, after: number | undefined, old: Int32Array): number {
    const { path } = this.model;
    const { start, firstWay, sources, targets, weights, mass, held } = this;
    let logOdds = 0;
    let row = end;
    if (after === undefined) {
      let left = random.uniform();
      let massOfOld = 0;
      row--;
      for (let at = 0; at < this.heldCount; at++) {
        if (left >= 0) left -= mass[(path[row] = held[at])];
        if (held[at] === old[row]) massOfOld = mass[held[at]];
      }
      logOdds = Math.log(mass[path[row]] / massOfOld);
    } else path[row] = after;
    for (; row > start; row--) {
      let left = random.uniform();
      let chance = 0;
      let chanceOfOld = 0;
      for (let way = firstWay[row - start]; way < firstWay[row - start + 1]; way++) {
        if (targets[way] === old[row] && sources[way] === old[row - 1]) chanceOfOld = weights[way];
        if (targets[way] !== path[row] || left < 0) continue;
        left -= chance = weights[way];
        path[row - 1] = sources[way];
      }
      if (chance !== chanceOfOld) logOdds += Math.log(chance / chanceOfOld);
    }
    return logOdds;
  }

  private findArrivals(row: number, only: number | undefined): void {
    const { moves, states, arrivals, arrivalCount, entered } = this;
    const { firstExit, exits } = moves;
    let count = 0;
    for (let at = 0; at < this.heldCount; at++) {
      const from = this.held[at];
      for (let exit = firstExit[from + 1]; exit < firstExit[from + 2]; exit++) {
        const to = exits[exit];
        if ((only ?? to) !== to || moves.weight(row, from, to) === 0) continue;
        if (arrivalCount[to] === 0) entered[count++] = to;
        arrivals[to * states + arrivalCount[to]++] = from;
      }
    }
    this.enteredCount = count;
  }

  private listWays(row: number, to: number): void {
    const { moves, mass, sources, targets, weights, arrivalCount } = this;
    for (let at = 0; at < arrivalCount[to]; at++) {
      const from = (sources[this.ways] = this.arrivals[to * this.states + at]);
      const before = row === this.start ? 1 : mass[from];
      targets[this.ways] = to;
      weights[this.ways++] = before * Math.max(moves.weight(row, from, to), FLOOR);
    }
    arrivalCount[to] = 0;
  }

  /** Turns the flows into a state into chances given that state, and gives it its mass and memory. */
  private weighWays(row: number, to: number, firstWay: number): void {
    const { ways, weights, weighed, logDensities, values, model } = this;
    const { recursions } = model;
    let least = 0;
    let inflow = 0;
    for (let way = firstWay; way < ways; way++) {
      inflow += weights[way];
      if (weights[way] > least) least = weights[way];
    }
    least *= model.labelLags > 0 ? 0 : LEAST_SHARE;
    let count = 0;
    let peak = -Number.MAX_VALUE;
    for (let way = firstWay; way < ways; way++) {
      if (weights[way] < least) continue;
      this.recall(row, this.sources[way]);
      model.path[row] = to;
      const log = model.logDensityAt(row);
      logDensities[count] = Number.isFinite(log) ? log : -Infinity;
      if (logDensities[count] > peak) peak = log;
      for (let one = 0; one < recursions.length; one++)
        values[count * recursions.length + one] = recursions[one][row];
      weighed[count++] = way;
    }
    let prior = 0;
    let posterior = 0;
    for (let at = 0; at < count; at++) {
      const log = logDensities[at];
      const density = log === peak ? 1 : Math.max(Math.exp(log - peak), FLOOR);
      prior += weights[weighed[at]];
      posterior += weights[weighed[at]] *= density;
    }
    this.remember(to, count, posterior);
    // The ways that were not weighed get the mean density of those that were.
    const meanDensity = posterior / prior;
    const scale = 1 / (inflow * meanDensity);
    for (let way = firstWay, at = 0; way < ways; way++) {
      const isWeighed = at < count && weighed[at] === way;
      weights[way] *= isWeighed ? scale : scale * meanDensity;
      if (isWeighed) at++;
    }
    this.logNextMass[to] = peak + Math.log(inflow * meanDensity);
  }

  /** Writes a state's memory into the rows of the block before this one. */
  private recall(row: number, from: number): void {
    const { path, recursions, recursionLags, labelLags } = this.model;
    const inside = row - this.start;
    for (let lag = 0; lag < labelLags && lag < inside; lag++)
      path[row - 1 - lag] = this.labels[from * labelLags + lag];
    for (let one = 0; one < recursions.length; one++) {
      for (let lag = 0; lag < recursionLags && lag < inside; lag++)
        recursions[one][row - 1 - lag] = this.memory[from * this.width + one * recursionLags + lag];
    }
  }

  private remember(to: number, count: number, total: number): void {
    const { weighed, weights, sources, nextMemory, memory, width } = this;
    const { recursions, recursionLags, labelLags, canAverage } = this.model;
    let best = 0;
    for (let at = 1; at < count; at++) if (weights[weighed[at]] > weights[weighed[best]]) best = at;
    const survivor = sources[weighed[best]];
    for (let lag = 0; lag < labelLags; lag++) {
      this.nextLabels[to * labelLags + lag] =
        lag === 0 || survivor === START ? to : this.labels[survivor * labelLags + lag - 1];
    }
    for (let at = 0; at < width; at++) nextMemory[to * width + at] = 0;
    for (let at = 0; at < count; at++) {
      if (canAverage ? this.logDensities[at] === -Infinity : at !== best) continue;
      const share = canAverage ? weights[weighed[at]] / total : 1;
      const from = sources[weighed[at]];
      for (let one = 0; one < recursions.length; one++) {
        const own = one * recursionLags;
        nextMemory[to * width + own] += share * this.values[at * recursions.length + one];
        for (let lag = 1; lag < recursionLags && from !== START; lag++)
          nextMemory[to * width + own + lag] += share * memory[from * width + own + lag - 1];
      }
    }
  }

  private finishRow(): void {
    const { mass, logNextMass, memory, labels, held, entered, enteredCount } = this;
    let peak = -Infinity;
    for (let at = 0; at < enteredCount; at++) peak = Math.max(peak, logNextMass[entered[at]]);
    let total = 0;
    for (let at = 0; at < enteredCount; at++) {
      const log = logNextMass[entered[at]];
      total += mass[entered[at]] = log === peak ? 1 : Math.max(Math.exp(log - peak), FLOOR);
    }
    for (let at = 0; at < enteredCount; at++) mass[entered[at]] /= total;
    this.held = entered;
    this.heldCount = enteredCount;
    this.entered = held;
    this.memory = this.nextMemory;
    this.nextMemory = memory;
    this.labels = this.nextLabels;
    this.nextLabels = labels;
  }

  private reserve(rows: number): void {
    const states = (this.states = this.moves.states);
    if (this.firstWay.length <= rows) this.firstWay = new Int32Array(2 * rows + 1);
    if (this.mass.length >= states) return;
    const { recursions, labelLags } = this.model;
    const room = 2 * states;
    const reals = (each: number): Float64Array => new Float64Array(room * each);
    [this.mass, this.logNextMass, this.logDensities] = [1, 1, 1].map(reals);
    [this.memory, this.nextMemory, this.values] = [this.width, this.width, recursions.length].map(
      reals,
    );
    const wholes = (each: number): Int32Array => new Int32Array(room * each);
    [this.labels, this.nextLabels, this.arrivals] = [labelLags, labelLags, room].map(wholes);
    [this.weighed, this.held, this.entered, this.arrivalCount] = [1, 1, 1, 1].map(wholes);
  }

  private reserveWays(): void {
    const needed = this.ways + this.heldCount * this.states;
    if (this.sources.length >= needed) return;
    const { sources, targets, weights } = this;
    this.sources = lengthened(sources, 2 * needed);
    this.targets = lengthened(targets, 2 * needed);
    this.weights = lengthened(weights, 2 * needed);
  }
}
