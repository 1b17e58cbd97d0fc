import type { Context } from "../../../context.js";
import { drawIndex } from "../../../distributions/category.js";
import type { Rows } from "../../../rows.js";
import { createKernels } from "../../../simd/index.js";
import { type Kernels, strideOf } from "../../../simd/kernels.js";
import { impossiblePathError } from "../../errors.js";
import { BeamLattice } from "./beam-lattice.js";
import { isGhost } from "./ghost.js";
import { LogSpaceFilter } from "./log-space-filter.js";

/**
 * Beam sampling (Van Gael, Saatci, Teh and Ghahramani, 2008) with a capped slice: a row's slice is
 * uniform under min(P, cap), and a move that clears it weighs max(P, cap). Moves likelier than the
 * cap are thus filtered exactly and only the tail is sliced. A cap of 1 is the original sampler.
 *
 * A sweep calls `prepare`, `drawSlices`, `prepare` with any new states, `findReachable`, `sample`.
 */
export class BeamFilter {
  /** Probabilities among the states made so far, at `[k]` and `[j * states + k]`. */
  initial: Float64Array = new Float64Array(0);
  transition: Float64Array = new Float64Array(0);
  /** No state yet to be made can be entered once every leftover mass is under these. */
  smallestSlice: number = Infinity;
  smallestInitialSlice: number = Infinity;
  /** State k can be reached on rows `cellRow[cellStart[k] .. cellStart[k + 1])`, and no others. */
  cellStart: Int32Array = new Int32Array(0);
  cellRow: Int32Array = new Int32Array(0);
  /** Log weights by cell. */
  score: Float64Array = new Float64Array(0);

  /** By step: steps count the modelled rows only. */
  private readonly slices: Float64Array;
  private readonly stepBounds: Int32Array;
  private readonly stepRow: Int32Array;
  private readonly lattice: BeamLattice;
  private readonly exact: LogSpaceFilter;
  /** The row less the step, and the first step, of the sequence being drawn in log space. */
  private exactShift: number = 0;
  private exactFirst: number = 0;

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly cap: number,
    private readonly kernels: Kernels = createKernels(),
  ) {
    this.stepRow = rows.place.map((_, row) => row).filter((row) => rows.place[row] >= rows.lag);
    this.stepBounds = new Int32Array(rows.sequences + 1);
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const length = rows.bounds[sequence + 1] - rows.bounds[sequence] - rows.lag;
      this.stepBounds[sequence + 1] = this.stepBounds[sequence] + Math.max(length, 0);
    }
    this.slices = new Float64Array(this.stepRow.length);
    this.lattice = new BeamLattice(kernels, this.stepRow, this.stepBounds);
    this.exact = new LogSpaceFilter(
      {
        leftToRight: false,
        start: (label) => Math.log(this.moveWeight(this.initial[label], this.exactFirst)),
        move: (row, from, to) => {
          const chance = this.transition[from * this.lattice.states + to];
          return Math.log(this.moveWeight(chance, row - this.exactShift));
        },
        score: (row, label) => this.lattice.scoreAt(row, label),
      },
      name,
    );
  }

  /** Keeps the slices, but not the tables. */
  prepare(states: number): void {
    if (this.initial.length < states) {
      const capacity = Math.max(states, 2 * this.initial.length);
      this.initial = new Float64Array(capacity);
      this.transition = new Float64Array(capacity * capacity);
    }
    this.lattice.prepare(states);
    this.cellStart = this.lattice.arrays.cellStart;
    this.cellRow = this.lattice.arrays.cellRow;
    this.score = this.lattice.arrays.score;
  }

  drawSlices(path: Int32Array): void {
    const { slices, stepBounds, stepRow, transition } = this;
    const { states } = this.lattice;
    let smallest = Infinity;
    this.smallestInitialSlice = Infinity;
    for (let sequence = 0; sequence < this.rows.sequences; sequence++) {
      const first = stepBounds[sequence];
      const end = stepBounds[sequence + 1];
      if (first === end) continue;
      slices[first] = this.drawSlice(this.initial[path[stepRow[first]]], stepRow[first]);
      this.smallestInitialSlice = Math.min(this.smallestInitialSlice, slices[first]);
      for (let step = first + 1, row = stepRow[first] + 1; step < end; step++, row++) {
        slices[step] = this.drawSlice(transition[path[row - 1] * states + path[row]], row);
        if (slices[step] < smallest) smallest = slices[step];
      }
    }
    this.smallestSlice = smallest;
    this.lattice.chooseCore(path);
  }

  /** Lists every cell that can be reached, and perhaps some that cannot. */
  findReachable(): void {
    this.lattice.build(this.initial, this.transition, this.slices, this.smallestSlice);
  }

  sample(path: Int32Array): void {
    const { lattice, stepBounds, stepRow } = this;
    const { arrays, coreSize, states } = lattice;
    lattice.weigh();
    for (let sequence = 0; sequence < this.rows.sequences; sequence++) {
      const first = stepBounds[sequence];
      const end = stepBounds[sequence + 1];
      if (first === end) continue;
      this.kernels.forwardBeam(arrays, coreSize, states, this.cap, first, end);
      if (this.backward(path, first, end)) continue;
      this.exactFirst = first;
      this.exactShift = stepRow[first] - first;
      this.exact.sample(path, this.context.random, states, stepRow[first], stepRow[end - 1] + 1);
    }
  }

  private drawSlice(chance: number, row: number): number {
    if (!(chance > 0)) throw impossiblePathError(this.name, row);
    const slice = this.context.random.uniform() * (chance < this.cap ? chance : this.cap);
    return slice > 0 ? slice : Number.MIN_VALUE;
  }

  private moveWeight(chance: number, step: number): number {
    if (!(chance >= this.slices[step])) return 0;
    return chance > this.cap ? chance : this.cap;
  }

  /** False if the draw ran into ghost mass. A step's cells are counted core first, then outer. */
  private backward(path: Int32Array, first: number, end: number): boolean {
    const { transition, stepRow } = this;
    const { random } = this.context;
    const { arrays, coreSize, states } = this.lattice;
    const { core, coreMass, coreInflow, outerStart, outerLabel, outerMass, outerInflow } = arrays;
    const stride = strideOf(coreSize);
    // The forward pass leaves the last step's masses in `sourceMass`.
    const lastCells = coreSize + outerStart[end] - outerStart[end - 1];
    let place = drawIndex(random, arrays.sourceMass, 0, lastCells);
    // The plus signs keep V8 from boxing this number anew on every row.
    let uniform = +random.uniform();
    for (let step = end - 1; ; step--) {
      const inCore = place < coreSize;
      const cell = inCore ? step * stride + place : outerStart[step] + place - coreSize;
      const label = inCore ? core[place] : outerLabel[cell];
      if (isGhost(inCore ? coreMass[cell] : outerMass[cell], random)) return false;
      path[stepRow[step]] = label;
      if (step === first) return true;

      // Staying is tried first. A uniform that fell there is stretched and serves the next row too.
      const total = inCore ? coreInflow[cell] : outerInflow[cell];
      const tried = inCore ? place : -1;
      const stay = inCore
        ? coreMass[cell - stride] * this.moveWeight(transition[label * states + label], step)
        : 0;
      let left = uniform * total - stay;
      uniform = left < 0 ? uniform * (total / stay) : +random.uniform();
      const outerShift = outerStart[step - 1] - coreSize;
      for (let source = 0; left >= 0 && source + outerShift < outerStart[step]; source++) {
        const from = source < coreSize ? core[source] : outerLabel[source + outerShift];
        const weight = this.moveWeight(transition[from * states + label], step);
        if (source === tried || weight === 0) continue;
        place = source;
        left -=
          weight *
          (source < coreSize
            ? coreMass[(step - 1) * stride + source]
            : outerMass[source + outerShift]);
      }
    }
  }
}
