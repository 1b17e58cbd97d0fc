import type { Cell } from "../../runtime/methods/sequential/stepper.js";
import type { Population } from "./population.js";
import { logMeanExp } from "./weights.js";

/** One for each particle, within these bounds. */
const DRAWS = { fewest: 200, most: 1000 };

/** Draws of some cells at one row, from the paths that stayed in the model's support. */
interface Predictive {
  /** Cell by cell. */
  draws: number[][];
  /** The share of paths that left it. */
  lost: number;
}

/**
 * Runs `step` for these particles at the last of `rows`, which are consecutive and follow those
 * taken in, after drawing the others. The bench gets its data back afterwards.
 */
function atLastRow(
  population: Population,
  rows: readonly number[],
  particles: Iterable<number>,
  step: (particle: number, place: number) => void,
): void {
  const { stepper, placeOf } = population.bench;
  const { slices } = stepper;
  const places = rows.map((row) => placeOf[row]);
  const last = places.length - 1;
  const given = new Float64Array(places.length * slices.width);
  places.forEach((place, at) => slices.read(place, given, at * slices.width));
  population.visit(rows[0], particles, (particle) => {
    let at = 0;
    while (at < last && stepper.draw(places[at])) at++;
    if (at === last) step(particle, places[last]);
    slices.write(places[last], given, last * slices.width);
  });
  places.forEach((place, at) => slices.write(place, given, at * slices.width));
}

export function predictiveDraws(
  population: Population,
  rows: readonly number[],
  cells: readonly Cell[],
): Predictive {
  const { particles, bench } = population;
  const count = Math.min(DRAWS.most, Math.max(DRAWS.fewest, particles.weights.length));
  const draws = cells.map((): number[] => []);
  let kept = 0;
  atLastRow(population, rows, particles.pick(count), (_, place) => {
    if (!bench.stepper.draw(place)) return;
    kept++;
    cells.forEach(({ series, position }, at) =>
      draws[at].push(bench.stepper.valueAt(series, place, position)),
    );
  });
  return { draws, lost: 1 - kept / count };
}

/** The log density of these cells' data at the last of `rows`. A path that is lost counts as zero. */
export function predictiveLogDensity(
  population: Population,
  rows: readonly number[],
  cells: readonly Cell[],
): number {
  const { weights } = population.particles;
  const logs = new Float64Array(weights.length).fill(-Infinity);
  const living = [...weights.keys()].filter((particle) => weights[particle] > 0);
  atLastRow(population, rows, living, (particle, place) => {
    logs[particle] = Math.log(weights[particle]) + population.bench.stepper.weigh(place, cells);
  });
  return logMeanExp(logs);
}
