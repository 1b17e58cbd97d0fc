/** A log density at a point of the line. */
export interface Landmark {
  at: number;
  height: number;
}

const MOST_PEAKS = 6;
const MOST_STEPS = 120;
const GOLDEN = 0.381966;
/** A peak is found once the points beside it are no more than this below it. */
const FLAT_TOP = 2;

/**
 * The function at these points, and at those that a search for each of its peaks visits. They
 * crowd around a peak at every scale down to its width, which is where a quadrature needs them.
 */
export function landmarksOf(heightAt: (at: number) => number, points: number[]): Landmark[] {
  const visit = (at: number): Landmark => ({ at, height: heightAt(at) });
  const grid = points
    .sort((a, b) => a - b)
    .filter((at, index) => at !== points[index - 1])
    .map(visit);
  const peaks: number[] = [];
  for (let index = 1; index < grid.length - 1; index++) {
    const { height } = grid[index];
    if (height > grid[index - 1].height && height >= grid[index + 1].height) peaks.push(index);
  }
  peaks.sort((a, b) => grid[b].height - grid[a].height);
  for (const index of peaks.slice(0, MOST_PEAKS)) {
    let [left, top, right] = grid.slice(index - 1, index + 2);
    for (let step = 0; step < MOST_STEPS; step++) {
      if (top.height - Math.min(left.height, right.height) < FLAT_TOP) break;
      const goesLeft = top.at - left.at > right.at - top.at;
      const next = visit(top.at + GOLDEN * ((goesLeft ? left : right).at - top.at));
      if (next.at === top.at) break;
      grid.push(next);
      if (next.height > top.height)
        [left, top, right] = goesLeft ? [left, next, top] : [top, next, right];
      else if (goesLeft) left = next;
      else right = next;
    }
  }
  return grid.sort((a, b) => a.at - b.at);
}
