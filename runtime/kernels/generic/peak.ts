import { StudentT } from "../../distributions/index.js";
import type { Random } from "../../random.js";

const PASSES = 3;
const DEGREES_OF_FREEDOM = 5;

/** A proposal around the peak of a density, found by Newton steps along each coordinate. */
export class Peak {
  private readonly centre: Float64Array;
  private readonly scale: Float64Array;

  constructor(private readonly size: number) {
    this.centre = new Float64Array(size);
    this.scale = new Float64Array(size);
  }

  startAt(point: Float64Array): void {
    for (let at = 0; at < this.size; at++) this.centre[at] = point[at];
    this.scale.fill(1);
  }

  /** Climbs on from where it was. `logDensity` is evaluated at `point`, which is overwritten. */
  climb(point: Float64Array, logDensity: () => number): void {
    const { centre, scale, size } = this;
    point.set(centre);
    let here = logDensity();
    for (let step = 0; step < PASSES * size; step++) {
      const at = step % size;
      const reach = scale[at];
      point[at] = centre[at] - reach;
      const below = logDensity();
      point[at] = centre[at] + reach;
      const above = logDensity();
      const bend = 2 * here - below - above;
      const isPeaked = bend > 0 && bend < Infinity;
      const move = isPeaked ? (above - below) / (2 * bend) : Math.sign(above - below) || 0;
      point[at] = centre[at] + reach * Math.max(-4, Math.min(4, move));
      const moved = logDensity();
      if (moved >= here) [centre[at], here] = [point[at], moved];
      point[at] = centre[at];
      scale[at] =
        reach *
        (isPeaked ? Math.max(0.03, Math.min(10, bend ** -0.5)) : bend === Infinity ? 0.3 : 3);
    }
  }

  draw(random: Random, point: Float64Array): void {
    for (let at = 0; at < this.size; at++)
      point[at] = StudentT.draw(random, this.centre[at], DEGREES_OF_FREEDOM, this.scale[at]);
  }

  logDensity(point: Float64Array): number {
    let total = 0;
    for (let at = 0; at < this.size; at++)
      total += StudentT.logDensity(point[at], this.centre[at], DEGREES_OF_FREEDOM, this.scale[at]);
    return total;
  }
}
