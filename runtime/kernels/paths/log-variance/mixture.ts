// How a value of log chi-square(1) is given a component. Any chances would leave the sampler exact,
// since the correction uses the same table as the draw. These make the correction nearly constant.

/** Weight, mean and variance, from Omori, Chib, Shephard and Nakajima (2007), heaviest first. */
const NORMALS = [
  [0.22715, -0.85173, 0.62699],
  [0.20674, 0.02266, 0.40611],
  [0.18842, -1.97278, 0.98583],
  [0.13057, 0.73504, 0.26768],
  [0.12047, -3.46788, 1.57469],
  [0.05591, -5.55246, 2.54498],
  [0.04775, 1.34744, 0.17788],
  [0.01575, -8.68384, 4.16591],
  [0.00609, 1.92677, 0.11265],
  [0.00115, -14.65, 7.33342],
];

export const MEANS: Float64Array = Float64Array.from(NORMALS, ([, mean]) => mean);
export const PRECISIONS: Float64Array = Float64Array.from(NORMALS, (normal) => 1 / normal[2]);

/** The components after the normals. No normal mixture fits the tails, which take over by degrees. */
export const enum Component {
  LeftTail = 10,
  RightTail = 11,
  Count = 12,
}

const enum Grid {
  Low = -22,
  LeftTailEnds = -14,
  RightTailBegins = 2.5,
  High = 3.5,
  CellsPerUnit = 32,
  Cells = (High - Low) * CellsPerUnit,
}

function chancesAt(x: number): number[] {
  const left = Math.max(0, (Grid.LeftTailEnds - x) / (Grid.LeftTailEnds - Grid.Low));
  const right = Math.max(0, (x - Grid.RightTailBegins) / (Grid.High - Grid.RightTailBegins));
  const densities = NORMALS.map(
    ([weight, mean, variance]) =>
      (weight / Math.sqrt(variance)) * Math.exp((-0.5 * (x - mean) ** 2) / variance),
  );
  const sum = densities.reduce((total, density) => total + density);
  return [...densities.map((density) => ((1 - left - right) * density) / sum), left, right];
}

/** A row of chances for each point of the grid. The last is repeated, so that each has a next. */
export function chanceTable(): Float64Array {
  const table = new Float64Array((Grid.Cells + 2) * Component.Count);
  for (let point = 0; point < Grid.Cells + 2; point++) {
    const x = Math.min(Grid.High, Grid.Low + point / Grid.CellsPerUnit);
    table.set(chancesAt(x), point * Component.Count);
  }
  return table;
}

/** Where a value lies on the grid, in cells. Chances are interpolated between its points. */
export function placeOnGrid(x: number): number {
  if (!(x > Grid.Low)) return 0;
  return x < Grid.High ? (x - Grid.Low) * Grid.CellsPerUnit : Grid.Cells;
}
