import type { Random } from "../../../random.js";

/** Far out in a tail each step is short, but none passes over the data. */
const STEPS = 20;
/** By then the ellipse has shrunk to its point, which must itself be ruled out. */
const MOST_SHRINKS = 200;

/**
 * The candidates of a run of elliptical slice steps (Murray, Adams and MacKay 2010) on a standard
 * normal within a region. Each is nearer the current point than the last, until one is inside.
 */
export class Ellipse {
  private direction: Float64Array = new Float64Array(0);
  private size: number = 0;
  private steps: number = 0;
  private shrinks: number = 0;
  private angle: number = 0;
  private low: number = 0;
  private high: number = 0;

  constructor(private readonly random: Random) {}

  begin(size: number): void {
    if (this.direction.length < size) this.direction = new Float64Array(size);
    this.size = size;
    this.steps = 0;
    this.turn();
  }

  /** Takes the verdict on the candidate, and says whether there is another. */
  advance(isInside: boolean): boolean {
    if (isInside) {
      if (++this.steps === STEPS) return false;
      this.turn();
      return true;
    }
    if (this.angle < 0) this.low = this.angle;
    else this.high = this.angle;
    this.angle = this.low + (this.high - this.low) * this.random.uniform();
    return ++this.shrinks < MOST_SHRINKS;
  }

  /** One coordinate of the candidate, given that of the current point. */
  coordinate(at: number, current: number): number {
    return current * Math.cos(this.angle) + this.direction[at] * Math.sin(this.angle);
  }

  private turn(): void {
    for (let at = 0; at < this.size; at++) this.direction[at] = this.random.normal();
    this.angle = this.high = 2 * Math.PI * this.random.uniform();
    this.low = this.high - 2 * Math.PI;
    this.shrinks = 0;
  }
}
