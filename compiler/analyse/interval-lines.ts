// Data that tell only which interval a latent value of their row lies in.
import { CATEGORICAL } from "../distributions/structured.js";
import { type Factor, type Graph, priorsOf, rowBinderOf } from "../graph/graph.js";
import {
  ONE,
  TRUE,
  ZERO,
  all,
  array,
  call,
  choose,
  divide,
  equal,
  invoke,
  not,
  number,
  reduce,
  scalar,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import {
  type Read,
  type Tensor,
  type Term,
  type Variable,
  fixedSize,
  isBinder,
  isCall,
  isNumber,
} from "../term/term.js";
import { elementOf, readsIn, substitute } from "../term/traverse.js";
import { interceptOf, slopesOf } from "./affine.js";

/** The stored datum is the number of cuts that lie below `value`. */
interface Comparison {
  value: Term;
  cuts: Tensor;
}

/** A line whose value is `offset + slope * cell`, for one element of a latent variable. */
export interface IntervalLine extends Comparison {
  factor: Factor;
  cell: Read;
  slope: number;
  offset: Term;
}

interface Ends {
  low: Term;
  high: Term;
}

/** Of `Ordinal(x, cuts: a)`, or of `Bernoulli(x > a)`. */
export function comparisonOf({
  family,
  args,
  variable,
  truncation,
}: Factor): Comparison | undefined {
  if (variable?.role !== "data" || truncation) return undefined;
  if (family.name === "Bernoulli") {
    const chance = args.p?.body;
    if (!chance || !isCall(chance, "<", "<=", ">", ">=")) return undefined;
    const [lesser, greater] = isCall(chance, "<", "<=") ? chance.args : chance.args.toReversed();
    return { value: subtract(greater, lesser), cuts: scalar(ZERO) };
  }
  if (family !== CATEGORICAL) return undefined;
  const { binders, body } = args.probabilities;
  const [count, label] = body.args;
  if (!isCall(body, "==") || !isBinder(label, binders[0]) || count.free.has(binders[0]))
    return undefined;
  if (count.kind !== "reduce" || count.reduction !== "sum" || count.bound.length > 1)
    return undefined;
  const [above] = count.args;
  if (!isCall(above, ">") || above.args[0].free.has(count.bound[0])) return undefined;
  return { value: above.args[0], cuts: { binders: count.bound, body: above.args[1] } };
}

/** Whether each instance of the line reads an element of its own, at its own row. */
function isOwnElement(factor: Factor, { variable, args }: Read): boolean {
  const row = rowBinderOf(factor);
  const binders = args.filter((index) => !isNumber(index));
  return (
    variable.role === "latent" &&
    variable.domain === "real" &&
    variable.axes.slice(1).every(({ kind }) => kind === "finite") &&
    row !== undefined &&
    variable.axes[0] === row.dimension &&
    isBinder(args[0], row) &&
    binders.length === factor.binders.length &&
    factor.binders.every((binder) => binders.some((index) => isBinder(index, binder)))
  );
}

export function intervalLineOf(graph: Graph, factor: Factor): IntervalLine | undefined {
  const comparison = comparisonOf(factor);
  if (!comparison) return undefined;
  const { value, cuts } = comparison;
  const lines = readsIn([value]).flatMap((cell): IntervalLine[] => {
    const latent = cell.variable;
    const isAlone = readsIn([value, cuts.body, factor.guard], latent).length === 1;
    if (!isOwnElement(factor, cell) || !isAlone || cuts.body.variables.has(latent)) return [];
    const [slope, ...others] = slopesOf(value, [latent]) ?? [];
    if (!slope || others.length > 0 || slope.binders.length > 0 || !isNumber(slope.guard, 1))
      return [];
    if (!isNumber(slope.value) || slope.value.value === 0) return [];
    const offset = interceptOf(value, [latent]);
    return [{ factor, value, cuts, cell, slope: slope.value.value, offset }];
  });
  // The one that is drawn last can be drawn within bounds that the others set.
  const placeOf = ({ cell }: IntervalLine): number =>
    graph.order.flatMap(({ nodes }) => nodes).findLastIndex((n) => n.variable === cell.variable);
  return lines.toSorted((a, b) => placeOf(a) - placeOf(b)).at(-1);
}

/** The lines on each latent variable that has any. */
export function intervalLinesOf(graph: Graph): Map<Variable, IntervalLine[]> {
  const byLatent = new Map<Variable, IntervalLine[]>();
  for (const line of graph.factors.flatMap((factor) => intervalLineOf(graph, factor) ?? []))
    byLatent.set(line.cell.variable, [...(byLatent.get(line.cell.variable) ?? []), line]);
  return byLatent;
}

/** The number of categories of data that are `Ordinal`, if the model fixes it. */
export function gradesOf(graph: Graph, data: Variable): number | undefined {
  const { labelsOf } = data;
  return labelsOf && priorsOf(graph, data).some(comparisonOf) ? fixedSize(labelsOf) : undefined;
}

/** The datum that the latent value gives, as it is stored. */
export function categoryOf({ value, cuts }: IntervalLine): Term {
  return reduce("sum", cuts.binders, call(">", value, cuts.body));
}

export function isGap({ factor }: IntervalLine): Term {
  return call("missing", factor.value.body);
}

/** A term of the line at the instance that reads this element of the latent variable. */
function atElement({ cell }: IntervalLine, term: Term, element: readonly Term[]): Term {
  const binders = cell.args.flatMap((index) => (index.kind === "binder" ? [index.binder] : []));
  return substitute(
    term,
    binders,
    element.filter((_, axis) => cell.args[axis].kind === "binder"),
  );
}

/** Whether the line has an instance that reads this element. */
function holdsAt(line: IntervalLine, element: readonly Term[]): Term {
  const matches = line.cell.args.map((index, axis) =>
    isNumber(index) ? equal(element[axis], index) : TRUE,
  );
  return all(...matches, atElement(line, line.factor.guard, element));
}

function endsOf({ factor, cuts, slope, offset }: IntervalLine): Ends {
  const datum = factor.value.body;
  const count = cuts.binders.length === 0 ? ONE : sizeOf(cuts.binders[0].dimension);
  const only = isNumber(count, 1) && elementOf(cuts, [ZERO]);
  const ends = only
    ? [
        choose(equal(datum, ZERO), number(-Infinity), only),
        choose(equal(datum, ZERO), only, number(Infinity)),
      ]
    : [subtract(datum, ONE), datum].map((rank) => invoke("rankedCut", array(cuts), count, rank));
  const [first, second] = ends.map((end) => divide(subtract(end, offset), number(slope)));
  return slope > 0 ? { low: first, high: second } : { low: second, high: first };
}

/** Where the data put one element. `ignoresGaps` picks the lines whose missing cells set no bound. */
export function boundsAt(
  lines: readonly IntervalLine[],
  element: readonly Term[],
  ignoresGaps: (line: IntervalLine) => boolean = () => true,
): Ends {
  const endOf = (end: keyof Ends): Term =>
    lines
      .map((line) => {
        const isSeen = ignoresGaps(line) ? not(atElement(line, isGap(line), element)) : TRUE;
        const own = atElement(line, endsOf(line)[end], element);
        const open = number(end === "low" ? -Infinity : Infinity);
        return choose(all(holdsAt(line, element), isSeen), own, open);
      })
      .reduce((a, b) => call(end === "low" ? "max" : "min", a, b));
  return { low: endOf("low"), high: endOf("high") };
}
