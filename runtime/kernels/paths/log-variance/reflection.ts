import type { Random } from "../../../random.js";

/** A climb to the top of the lattice is given up after this many points. */
const LONGEST_CLIMB = 6;

/**
 * Over-relaxation along a line: a Metropolis move to the mirror image about the mode. The mode is
 * that of a parabola through the top three points of a lattice with a random offset, and the move is
 * made only if the climb from the image ends there too, so it is its own inverse.
 */
export class Reflection {
  /** Where the last move ended, and the log density there. */
  distance: number = 0;
  logDensity: number = NaN;
  private readonly heights: Map<number, number> = new Map();
  private offset: number = 0;

  /** Distances are from the current point, in units of a few standard deviations. */
  constructor(
    private readonly random: Random,
    private readonly logDensityAt: (distance: number) => number,
  ) {}

  move(current: number): void {
    this.distance = 0;
    this.logDensity = current;
    this.heights.clear();
    this.offset = this.random.uniform() - 0.5;
    const top = this.topFrom(0);
    if (top === undefined) return;
    const fallBelow = this.height(top) - this.height(top - 1);
    const fallAbove = this.height(top) - this.height(top + 1);
    const mode = this.offset + top + (0.5 * (fallBelow - fallAbove)) / (fallBelow + fallAbove);
    if (!Number.isFinite(mode) || this.topFrom(2 * mode) !== top) return;
    const proposed = this.logDensityAt(2 * mode);
    if (!(Math.log(this.random.uniform()) < proposed - current)) return;
    this.distance = 2 * mode;
    this.logDensity = proposed;
  }

  private topFrom(distance: number): number | undefined {
    let point = Math.round(distance - this.offset);
    const way = distance > this.offset + point ? 1 : -1;
    for (let climbed = 0; climbed < LONGEST_CLIMB; climbed++) {
      if (this.height(point + way) > this.height(point)) point += way;
      else if (this.height(point - way) > this.height(point)) point -= way;
      else return point;
    }
    return undefined;
  }

  private height(point: number): number {
    let height = this.heights.get(point);
    if (height === undefined)
      this.heights.set(point, (height = this.logDensityAt(this.offset + point)));
    return height;
  }
}
