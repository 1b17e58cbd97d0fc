import type { Random } from "../../random.js";
import { OutsideSupport } from "../../sampling-error.js";
import type { RowProgram, Stepper } from "../sequential/stepper.js";
import type { Store } from "../../state/store.js";
import { ChainPass } from "./chain-pass.js";
import { Lattice } from "./lattice.js";
import type { LabelLane, Pass } from "./memory.js";

/** Sums the latent paths out of each sequence of a sampler's data, under parameters from elsewhere. */
export class Scorer {
  private readonly lattice: Lattice;
  private readonly chain?: ChainPass;
  /** By sequence, the rows with a missing cell that some line reads. */
  private readonly gaps: Set<number>[];
  private parameters: Float64Array = new Float64Array(0);

  constructor(
    private readonly store: Store,
    private readonly program: RowProgram,
    private readonly stepper: Stepper,
    random: Random,
    lanes: readonly LabelLane[],
    particles: number,
  ) {
    const { chain, readSeries } = program.memory;
    this.lattice = new Lattice(store, program, random, lanes, particles);
    this.chain = chain && new ChainPass(store, program, chain);
    const { bounds, sequences } = store.rows;
    this.gaps = Array.from({ length: sequences }, (_, sequence) => {
      const rows = new Set<number>();
      for (const [name, { missing, width }] of store.series) {
        if (missing.count === 0 || !readSeries.includes(name)) continue;
        for (let cell = bounds[sequence] * width; cell < bounds[sequence + 1] * width; cell++)
          if (missing.cells[cell]) rows.add(Math.floor(cell / width));
      }
      return rows;
    });
  }

  /** Takes parameters as `Stepper.saveParameters` gives them. */
  load(parameters: Float64Array): void {
    this.stepper.loadParameters((this.parameters = parameters));
    this.chain?.forget();
  }

  pass(sequence: number): Pass {
    const { stepper, program, parameters } = this;
    const { bounds, lag } = this.store.rows;
    const [start, end] = [bounds[sequence] + lag, bounds[sequence + 1]];
    if (stepper.hasGrown(parameters)) stepper.loadParameters(parameters);
    if (!this.drawBefore()) return { running: [], isExact: false, smooth: () => {} };
    const gaps = this.gaps[sequence];
    const pass =
      this.chain && gaps.size === 0
        ? this.chain.run(start, end)
        : this.lattice.run(start, end, gaps);
    return program.drawBefore ? { ...pass, isExact: false } : pass;
  }

  private drawBefore(): boolean {
    try {
      this.program.drawBefore?.();
      return true;
    } catch (error) {
      if (error instanceof OutsideSupport) return false;
      throw error;
    }
  }
}
