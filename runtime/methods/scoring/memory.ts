/** What one row hands on to the next, which says how the latent paths can be summed out. */
export interface RowMemory {
  /**
   * The arrays that are read at earlier rows, and how far back; `null` for the whole sequence. One
   * that is not latent differs from path to path only after a missing cell.
   */
  carried: { name: string; reach: number | null; isLatent: boolean }[];
  /** Whether the row step draws some latent value instead of summing over it. */
  draws: boolean;
  /** The modelled series in which the value given to a missing cell matters to some line. */
  readSeries: string[];
  /** Present if the only latent value is a finite label, and it and its age are all that is carried. */
  chain?: { label: string; age?: string; movesByAge: boolean; movesByRow: boolean };
}

/** One label a row: its value at a row is at `first + row * stride` among the variable's. */
export interface LabelLane {
  variable: string;
  first: number;
  stride: number;
}

/** Is told of each share of the probability that a lane has a label, from 0, at a row. */
export type LabelTally = (lane: number, row: number, label: number, probability: number) => void;

/** One sequence taken in under one draw of the parameters. */
export interface Pass {
  /** By modelled row, the log density of the rows up to it. It ends early at a row that has none. */
  running: number[];
  /** False for an unbiased estimate. */
  isExact: boolean;
  /** The labels' probabilities given the whole sequence. Valid only until the next pass. */
  smooth(tally: LabelTally): void;
}
