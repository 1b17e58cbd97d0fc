/** Where the mass of a density lies between two ends, worked out numerically. */
export interface MassTable {
  /** Infinity if the density does not die away at an end, and NaN if the work was too much. */
  readonly logMass: number;
  /** The value that has this share of the mass below it. */
  quantile(share: number): number;
}

/** `hints` are values near which mass may hide, such as the parameters. */
export type Tabulator = new (
  logDensity: (x: number) => number,
  low: number,
  high: number,
  hints: readonly number[],
) => MassTable;
