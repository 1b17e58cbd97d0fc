import type { SeriesType } from "../../runtime/description.js";

/** A column of a series, and where its value goes among the numbers of one row. */
interface Part {
  column: string;
  offsets: number[];
}

/** How many numbers one row of a series holds. */
export function rowWidth(type: SeriesType, size: number): number {
  return type === "matrix" ? size * size : type === "vector" ? size : 1;
}

/** `y`; `y.1`, `y.2`, ... for a vector; `y.1.1`, `y.2.1`, ... down a matrix's lower triangle. */
export function partsOf(name: string, type: SeriesType, size: number): Part[] {
  const positions = Array.from({ length: size }, (_, position) => position);
  if (type === "vector")
    return positions.map((i) => ({ column: `${name}.${i + 1}`, offsets: [i] }));
  if (type !== "matrix") return [{ column: name, offsets: [0] }];
  return positions.flatMap((j) =>
    positions
      .slice(j)
      .map((i) => ({ column: `${name}.${i + 1}.${j + 1}`, offsets: [i * size + j, j * size + i] })),
  );
}
