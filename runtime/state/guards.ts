import { SamplingError } from "../sampling-error.js";

const SUM_TOLERANCE = 1e-6;

/** A position from 0 that only the data or a draw could put outside its array. */
export function checked(position: number, size: number, subscript: string): number {
  if (position >= 0 && position < size) return position;
  throw new SamplingError(
    `The subscript ${subscript} is ${position + 1}, outside 1 to ${size}.`,
    "Code the data from 1, make the array longer, or truncate the subscript's prior.",
  );
}

export function checkSizes(left: number, right: number, place: string): void {
  if (left === right) return;
  throw new SamplingError(
    `With this data the sizes differ, ${left} against ${right}, at ${place}.`,
    "Bind as many columns as the model expects, or take its sizes from the data with size(y).",
  );
}

/** Returns 0, so that it can stand in a sum of log densities. */
export function checkUnitSum(sum: number, what: string): number {
  if (!(Math.abs(sum - 1) > SUM_TOLERANCE)) return 0;
  throw new SamplingError(
    `The probabilities of ${what} sum to ${Number(sum.toPrecision(8))}, not to 1.`,
    "Wrap them in normalize(...).",
  );
}

export function checkSummary(value: number, name: string): number {
  if (Number.isFinite(value)) return value;
  throw new SamplingError(
    `${name} has no value for this data.`,
    "It needs at least two observed rows.",
  );
}

export function asProbability(p: number): number {
  return p >= 0 && p <= 1 ? p : NaN;
}
