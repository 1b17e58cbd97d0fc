import {
  type Arrays,
  type BeamArrays,
  type Kernels,
  LARGEST_CORE,
  strideOf,
} from "../../../simd/kernels.js";

type LatticeArrays = BeamArrays &
  Arrays<
    "score" | "peaks",
    "cellStart" | "cellRow" | "coreStart" | "corePlace" | "outerCell" | "tally"
  >;

/**
 * The cells that a beam's slices leave within reach, and the moves between them. A "step" counts
 * modelled rows only. Core states are taken to be reachable at every step.
 */
export class BeamLattice {
  states: number = 0;
  coreSize: number = 0;
  arrays!: LatticeArrays;

  private capacity: number = 0;
  /** Kept outside the kernels' memory, since they must outlast its growth. */
  private readonly coreLabels: Int32Array = new Int32Array(LARGEST_CORE);

  constructor(
    private readonly kernels: Kernels,
    /** The row of each step. */
    private readonly stepRow: Int32Array,
    /** Sequence q has the steps from `stepBounds[q]` up to `stepBounds[q + 1]`. */
    private readonly stepBounds: Int32Array,
  ) {}

  prepare(states: number): void {
    this.states = states;
    if (states <= this.capacity) return;
    const capacity = (this.capacity = Math.max(states, 2 * this.capacity));
    const steps = this.stepRow.length;
    const cells = steps * capacity;
    const coreCells = (steps + 1) * LARGEST_CORE;
    const exits = (capacity + 1) * (capacity + 1);
    this.arrays = this.kernels.reserve(
      {
        score: cells,
        slices: steps,
        peaks: steps + 1,
        intoCore: (capacity + 1) * LARGEST_CORE,
        coreMass: coreCells,
        coreInflow: coreCells,
        exitChance: exits,
        outerMass: cells + 2,
        outerInflow: cells,
        pending: capacity,
        sourceMass: capacity + 1,
      },
      {
        cellStart: capacity + 1,
        cellRow: cells,
        core: LARGEST_CORE,
        coreStart: LARGEST_CORE,
        corePlace: capacity,
        exitStart: capacity + 1,
        exitLabel: exits,
        outerStart: steps + 1,
        outerLabel: cells,
        outerCell: cells,
        sourceLabel: capacity,
        tally: capacity,
      },
    );
  }

  /** Takes the path's busiest states as the core. The choice affects speed alone. */
  chooseCore(path: Int32Array): void {
    const { stepRow, states } = this;
    const { tally } = this.arrays;
    tally.fill(0);
    for (let step = 0; step < stepRow.length; step++) tally[path[stepRow[step]]]++;
    for (this.coreSize = 0; this.coreSize < LARGEST_CORE; this.coreSize++) {
      let busiest = 0;
      for (let k = 1; k < states; k++) if (tally[k] > tally[busiest]) busiest = k;
      if (tally[busiest] === 0) break;
      this.coreLabels[this.coreSize] = busiest;
      tally[busiest] = 0;
    }
  }

  build(
    initial: Float64Array,
    transition: Float64Array,
    slices: Float64Array,
    smallestSlice: number,
  ): void {
    const { states, arrays } = this;
    arrays.slices.set(slices);
    arrays.core.set(this.coreLabels);
    arrays.corePlace.fill(-1);
    for (let place = 0; place < this.coreSize; place++)
      arrays.corePlace[arrays.core[place]] = place;
    let exit = 0;
    for (let label = 0; label < states; label++) {
      exit = this.listMoves(label, transition, label * states, smallestSlice, exit);
    }
    this.listMoves(states, initial, 0, 0, exit);
    this.findOuterCells();
    this.groupByState();
  }

  /** Lists one label's moves, its exits from `start` on, and returns where the next may begin. */
  private listMoves(
    label: number,
    chances: Float64Array,
    from: number,
    floor: number,
    start: number,
  ): number {
    const { corePlace, intoCore, exitStart, exitLabel, exitChance } = this.arrays;
    const stride = strideOf(this.coreSize);
    intoCore[(label + 1) * stride - 1] = 0;
    let end = start;
    for (let to = 0; to < this.states; to++) {
      const chance = chances[from + to];
      if (corePlace[to] >= 0) intoCore[label * stride + corePlace[to]] = chance;
      else if (chance >= floor) {
        // Insertion suits sticks, which tend to fall as their labels rise.
        let at = end++;
        for (; at > start && exitChance[at - 1] < chance; at--) {
          exitChance[at] = exitChance[at - 1];
          exitLabel[at] = exitLabel[at - 1];
        }
        exitChance[at] = chance;
        exitLabel[at] = to;
      }
    }
    exitStart[label] = start;
    exitChance[end] = -1;
    return end + 1;
  }

  private findOuterCells(): void {
    const { states, coreSize, stepBounds } = this;
    const { slices, core, exitStart, exitChance, outerStart, outerLabel, tally } = this.arrays;
    let likeliestExit = -1;
    for (let place = 0; place < coreSize; place++) {
      likeliestExit = Math.max(likeliestExit, exitChance[exitStart[core[place]]]);
    }
    tally.fill(-1);
    let end = 0;
    for (let sequence = 0; sequence + 1 < stepBounds.length; sequence++) {
      const first = stepBounds[sequence];
      for (let step = first; step < stepBounds[sequence + 1]; step++) {
        const start = end;
        if (step === first) end = this.follow(states, step, end);
        else {
          for (let outer = outerStart[step - 1]; outer < start; outer++)
            end = this.follow(outerLabel[outer], step, end);
          if (likeliestExit >= slices[step]) {
            for (let place = 0; place < coreSize; place++)
              end = this.follow(core[place], step, end);
          }
        }
        outerStart[step + 1] = end;
      }
    }
  }

  /** Adds the outer cells that `label` can enter. `tally` holds each one's latest step. */
  private follow(label: number, step: number, end: number): number {
    const { slices, exitStart, exitChance, exitLabel, outerLabel, tally } = this.arrays;
    const slice = slices[step];
    for (let exit = exitStart[label]; exitChance[exit] >= slice; exit++) {
      const to = exitLabel[exit];
      if (tally[to] === step) continue;
      tally[to] = step;
      outerLabel[end++] = to;
    }
    return end;
  }

  private groupByState(): void {
    const { stepRow, states } = this;
    const { cellStart, cellRow, coreStart, corePlace, outerStart, outerLabel, outerCell, tally } =
      this.arrays;
    const steps = stepRow.length;
    tally.fill(0);
    for (let outer = 0, end = outerStart[steps]; outer < end; outer++) tally[outerLabel[outer]]++;
    for (let k = 0; k < states; k++) {
      cellStart[k + 1] = cellStart[k] + (corePlace[k] >= 0 ? steps : tally[k]);
      tally[k] = cellStart[k];
      if (corePlace[k] < 0) continue;
      coreStart[corePlace[k]] = cellStart[k];
      cellRow.set(stepRow, cellStart[k]);
    }
    for (let step = 0, outer = 0; step < steps; step++) {
      for (const end = outerStart[step + 1]; outer < end; outer++) {
        const cell = tally[outerLabel[outer]]++;
        outerCell[outer] = cell;
        cellRow[cell] = stepRow[step];
      }
    }
  }

  /** Turns the cells' scores into weights, relative to the best of each step. */
  weigh(): void {
    const { score, peaks, coreStart, coreMass, outerStart, outerCell, outerMass } = this.arrays;
    const steps = this.stepRow.length;
    for (let step = 0, outer = 0; step < steps; step++) {
      let peak = -Infinity;
      for (const end = outerStart[step + 1]; outer < end; outer++) {
        const log = (outerMass[outer] = score[outerCell[outer]]);
        if (log > peak) peak = log;
      }
      peaks[step] = peak;
    }
    this.kernels.weigh(score, coreStart, peaks, coreMass, steps, this.coreSize);
    for (let step = 0, outer = 0; step < steps; step++) {
      for (const end = outerStart[step + 1]; outer < end; outer++) outerMass[outer] -= peaks[step];
    }
    this.kernels.exponentiate(outerMass, outerStart[steps]);
  }

  /** The score of a cell, or -Infinity if it is out of reach. */
  scoreAt(row: number, label: number): number {
    const { cellStart, cellRow, score } = this.arrays;
    let low = cellStart[label];
    let high = cellStart[label + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cellRow[middle] === row) return score[middle];
      if (cellRow[middle] < row) low = middle + 1;
      else high = middle;
    }
    return -Infinity;
  }
}
