import { lengthened } from "../../../math/scratch.js";

/** The probability of a break at a row, when the regime of the row before has this age. */
export type Hazard = (row: number, age: number) => number;

/** Which of its arguments a hazard reads. */
export type HazardInput = "nothing" | "row" | "age" | "row and age";

/** A hazard as the logs of moving and staying, each worked out no more often than it can change. */
export class Hazards {
  /** Pairs of the two logs. An invalid hazard makes both impossible. */
  logs: Float64Array = new Float64Array(2);
  private known: number = 0;
  private row: number = -1;

  constructor(
    private readonly hazard: Hazard,
    private readonly input: HazardInput,
  ) {}

  /** Forgets all, since the hazard's parameters may have changed. */
  reset(): void {
    this.known = 0;
    this.row = -1;
  }

  /** Where the pair stands in `logs`, which may have moved, until the next call. */
  find(row: number, age: number): number {
    if (this.input === "age") {
      if (age > this.known) this.extend(row, age);
      return 2 * (age - 1);
    }
    const isKnown =
      this.input === "nothing" ? this.row >= 0 : this.input === "row" && this.row === row;
    if (!isKnown) this.put(0, row, age);
    this.row = row;
    return 0;
  }

  private extend(row: number, age: number): void {
    if (this.logs.length < 2 * age) this.logs = lengthened(this.logs, 4 * age);
    for (; this.known < age; this.known++) this.put(2 * this.known, row, this.known + 1);
  }

  private put(at: number, row: number, age: number): void {
    const hazard = this.hazard(row, age);
    const isValid = hazard >= 0 && hazard <= 1;
    this.logs[at] = isValid ? Math.log(hazard) : -Infinity;
    this.logs[at + 1] = isValid ? Math.log1p(-hazard) : -Infinity;
  }
}
