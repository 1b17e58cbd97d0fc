import { CATEGORICAL } from "../distributions/structured.js";
import { type Factor, readAt } from "../graph/graph.js";
import { ONE, at, divide, log, multiply, reduce } from "../term/algebra.js";
import { canonicalKeys } from "../term/canonical.js";
import { rangeOf } from "../term/range.js";
import {
  type Binder,
  type Tensor,
  type Term,
  type Variable,
  isBinder,
  isCall,
  newBinder,
} from "../term/term.js";
import {
  elementOf,
  isClosedBy,
  mayStop,
  readsIn,
  replacer,
  substitute,
  unchecked,
} from "../term/traverse.js";
import { powerFormOf } from "./power.js";
import { fromTable } from "./tabled-sums.js";

/** A line `Categorical(normalize(weights[source] * tilt))`. */
export interface Tilt {
  factor: Factor;
  weights: Variable;
  /** The subscripts of the vector of weights that the line reads. */
  source: readonly Term[];
  /** By source and destination, which are the axes of the weights. */
  tilt: Tensor;
}

/** Why a normalised product of the weights is not a tilt, as a clause. */
type NoTilt = string;

/** The numerator of a vector that is divided by its own sum. */
function unnormalised({ binders: [slot], body }: Tensor): Term | undefined {
  const [top, sum] = body.args;
  if (!isCall(body, "/") || sum.kind !== "reduce" || sum.reduction !== "sum") return undefined;
  const [over, ...more] = sum.bound;
  if (
    more.length > 0 ||
    sum.free.has(slot) ||
    over.dimension.size?.key !== slot.dimension.size?.key
  )
    return undefined;
  const keyOf = canonicalKeys();
  return keyOf(substitute(sum.args[0], [over], [at(slot)])) === keyOf(top) ? top : undefined;
}

const hasWeights = ({ variables }: Term): boolean =>
  [...variables].some(({ domain }) => domain === "weights");

function tiltIn(factor: Factor, weights: Variable, product: Term): Tilt | NoTilt | undefined {
  const [slot] = factor.args.probabilities.binders;
  const [cell, ...more] = readsIn([product], weights);
  const form = cell && more.length === 0 ? powerFormOf(product, weights) : undefined;
  if (form?.power !== 1 || factor.truncation) return undefined;
  const source = cell.args.slice(0, -1);
  const isWholeVector =
    isBinder(cell.args.at(-1) as Term, slot) &&
    weights.axes.at(-1)?.size?.key === slot.dimension.size?.key &&
    source.every((index) => isClosedBy(index, factor.binders));
  if (!isWholeVector || weights.axes.some(({ kind }) => kind !== "finite")) return undefined;
  if ([form.coefficient, factor.guard, ...source].some(hasWeights)) return "reads weights itself";
  if (!(rangeOf(form.coefficient).low >= 0)) return "cannot be shown to be at least 0";

  const binders = weights.axes.map((axis, position) =>
    newBinder(axis, position < source.length ? "from" : "to"),
  );
  // A source that is a number stays one, since the same number may stand elsewhere in the tilt.
  const varying = source.flatMap((index, axis) =>
    index.free.size > 0 ? [[unchecked(index), at(binders[axis])]] : [],
  );
  const body = replacer(
    [at(slot), ...varying.map(([index]) => index)],
    [at(binders[source.length]), ...varying.map(([, binder]) => binder)],
  )(form.coefficient);
  if (!isClosedBy(body, binders)) return `varies with more than the subscripts of ${weights.name}`;
  return { factor, weights, source, tilt: { binders, body } };
}

/** Undefined if the line is no normalised product of these weights at all. */
export function tiltOf(factor: Factor, weights: Variable): Tilt | NoTilt | undefined {
  const probabilities = factor.family === CATEGORICAL ? factor.args.probabilities : undefined;
  const product = probabilities && unnormalised(probabilities);
  return product && tiltIn(factor, weights, product);
}

export const isTilt = (found: Tilt | NoTilt | undefined): found is Tilt =>
  typeof found === "object";

/** A line that draws from the weights as they are has a tilt of 1. */
export function flatTiltOf(factor: Factor, weights: Variable): Tilt | undefined {
  const body = factor.family === CATEGORICAL ? factor.args.probabilities.body : ONE;
  const found = body.kind === "read" ? tiltIn(factor, weights, body) : undefined;
  return isTilt(found) ? found : undefined;
}

/** The tilts of the moves from one source. */
export function tiltsFrom({ tilt }: Tilt, source: readonly Binder[]): Tensor {
  const to = tilt.binders[source.length];
  return { binders: [to], body: elementOf(tilt, [...source, to].map(at)) };
}

/** A tilted line whose density looks each source's normaliser up. Undefined for any other line. */
export function withNormalisersTabled(factor: Factor): Factor | undefined {
  const candidates = [...(factor.args.probabilities?.body.variables ?? [])];
  const line = candidates
    .filter(({ domain }) => domain === "weights")
    .map((weights) => tiltOf(factor, weights))
    .find(isTilt);
  if (line?.source.length !== 1 || mayStop(line.tilt.body)) return undefined;
  const { weights, source, tilt } = line;
  const [from, to] = tilt.binders;
  const product = multiply(readAt(weights, tilt.binders), tilt.body);
  const chosen = substitute(product, tilt.binders, [...source, factor.value.body]);
  const normaliser = fromTable(reduce("sum", [to], product), from, source[0]);
  const logDensity = (): Term => log(divide(chosen, normaliser));
  return { ...factor, family: { ...factor.family, logDensity } };
}
