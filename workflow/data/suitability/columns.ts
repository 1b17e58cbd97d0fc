import type { SeriesDescription } from "../../../runtime/description.js";
import type { ModelData } from "../../../runtime/sampler.js";

/** A series of numbers, or one element of a series of vectors. */
export interface Column {
  series: SeriesDescription;
  position: number;
  /** As in `y` or `y[2]`. */
  name: string;
  /** One a row, with NaN for a missing cell. */
  values: Float64Array;
  observed: Float64Array;
}

export function columnsOf(described: readonly SeriesDescription[], data: ModelData): Column[] {
  const numeric = described.filter(({ type }) => type !== "category" && type !== "matrix");
  return numeric.flatMap((series) => {
    const { values: cells, size } = data.series[series.name];
    return Array.from({ length: size }, (_, position) => {
      const values = size === 1 ? cells : cells.filter((_, cell) => cell % size === position);
      const name = series.type === "vector" ? `${series.name}[${position + 1}]` : series.name;
      const observed = values.some(Number.isNaN)
        ? values.filter((value) => !Number.isNaN(value))
        : values;
      return { series, position, name, values, observed };
    });
  });
}

export function isConstant({ observed }: Column): boolean {
  return observed.length > 1 && observed.every((value) => value === observed[0]);
}

/** From each row to the next in its sequence, where both were observed. */
export function changesOf(
  values: Float64Array,
  { sequenceStarts }: Pick<ModelData, "sequenceStarts">,
): Float64Array {
  const changes = values.map((value, row) => value - values[row - 1]);
  for (const start of sequenceStarts) changes[start] = NaN;
  return changes;
}

/** Without the noise in a double's last digits. */
export function shown(value: number, digits: number = 10): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "not a number" : "infinite";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return digits < 10 && (size >= 1e6 || (size > 0 && size < 1e-4))
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}
