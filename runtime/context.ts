import { ClaimRounding } from "./context/claim-rounding.js";
import { Proposal } from "./context/proposal.js";
import type { Random } from "./random.js";
import type { Modes } from "./context/modes.js";

/** A kernel that remembers something from sweep to sweep, as a list of numbers. */
export interface Tunable {
  saveTuning(): number[];
  restoreTuning(saved: number[]): void;
}

export type Tuning = number[][];

/** What every kernel of one chain shares. */
export class Context {
  /** True during the warm-up, the only time a kernel may tune itself. */
  adapting: boolean = false;
  /** While true, conjugate draws are over-relaxed. It is never so within a proposal. */
  relaxing: boolean = false;
  /** While true, a kernel adds to `claimed`. */
  auditing: boolean = false;
  /** By how much the kernels' own conditionals say that their moves changed the log density. */
  claimed: number = 0;
  readonly rounding: ClaimRounding = new ClaimRounding();

  /** Set while a search for the mode runs the steps, which then draw nothing. */
  modes: Modes | undefined = undefined;

  readonly proposal: Proposal = new Proposal();
  /** Each adds itself when it is made. */
  readonly tunables: Tunable[] = [];

  constructor(readonly random: Random) {}
}
