/**
 * Particles that hold counts and sufficient statistics in place of parameters, so that a row costs
 * the same however many came before. They have equal weights after every row. Labels count from 0,
 * and an unbounded set's are numbered in order of first appearance along each particle's path.
 */
export interface Learner {
  /** The number of particles. */
  readonly size: number;
  /** The name of the model's one label variable. */
  readonly variable: string;
  /**
   * Takes in the next modelled row, in the order of the data, and returns the log of its predictive
   * density. It reads no later row. Throws a `SamplingError` if the row has no density.
   */
  absorb(row: number): number;
  /** Each particle's label at a row, as the particles stood just after taking it in. */
  labelsAt(row: number): Int32Array;
  /** The same particles' labels on the row before; -1 on the first modelled row of a sequence. */
  labelsBefore(row: number): Int32Array;
  /** Where each of the same particles' parents stood among those before the row. */
  ancestorsAt(row: number): Int32Array;
  /** A present particle's label at every row: -1 on lag rows and on those not taken in. */
  pathOf(particle: number): Int32Array;
  /**
   * Once all rows are in, makes the sampler's whole state a posterior draw that extends a
   * particle, ready to read, save or sweep. It may be called any number of times.
   */
  place(particle: number): void;
}
