import type { Contribution } from "../analyse/blanket.js";
import { closureOf } from "../graph/components.js";
import { linesOf } from "../graph/dependence.js";
import { type Graph, rowBinderOf, termsOf, variablesOf } from "../graph/graph.js";
import { ONE, ZERO, add, at, multiply, negate } from "../term/algebra.js";
import { lagBehind } from "../term/range.js";
import { type Binder, type Term, type Variable, isCall, newBinder } from "../term/term.js";
import { mayStop, mentions, readsIn, substitute, subterms, unchecked } from "../term/traverse.js";
import { breakLabelsOf } from "./between-breaks.js";
import type { Code } from "./code.js";
import { callRefresh, writeAssignment } from "./recursions.js";
import { addUp } from "./sums.js";

/** How the arguments of a log are gathered. The log is taken once the product leaves the range. */
interface Product {
  log: string;
  empty: string;
  range: [string, string];
  times(product: string, argument: string): string;
}

const PLAIN_PRODUCT: Product = {
  log: "Math.log",
  empty: "1",
  range: ["1e-30", "1e30"],
  times: (product, argument) => `${product} *= ${argument};`,
};

/** Held as its excess over 1: a t with a huge df has tiny arguments, which adding 1 would lose. */
const PRODUCT_NEAR_ONE: Product = {
  log: "Math.log1p",
  empty: "0",
  range: ["-0.5", "1e30"],
  times: (product, argument) => `${product} += (1 + ${product}) * (${argument});`,
};

/** A density, cut by when each part can be added up. */
interface Pass {
  /** Recursions that owe nothing to those along the rows, and the parts that need only them. */
  early: Variable[];
  prior: Contribution[];
  /** The other recursions, and whether they can be run row by row beside the parts of each row. */
  late: Variable[];
  isFused: boolean;
  byRow: Contribution[];
  /** Parts that need the recursions at any row, or that change only at breaks. */
  rest: Contribution[];
}

/** Whether these terms read the recursions at no row after their own. */
function looksBack(
  terms: readonly Term[],
  row: Binder | undefined,
  recursions: readonly Variable[],
): boolean {
  if (!row) return false;
  const isEarlier = (index: Term): boolean =>
    isCall(unchecked(index), "firstRow") || (lagBehind(index, row)?.low ?? -1) >= 0;
  return recursions.every((recursion) => {
    const axis = recursion.axes.findIndex(({ kind }) => kind === "rows");
    return axis >= 0 && readsIn(terms, recursion).every(({ args }) => isEarlier(args[axis]));
  });
}

export function passOf(
  graph: Graph,
  density: readonly Contribution[],
  refreshes: readonly Variable[],
): Pass {
  const lines = linesOf(graph, refreshes);
  const late = [
    ...closureOf(
      refreshes.filter(({ axes }) => axes.includes(graph.rows)),
      (variable) =>
        lines.filter((line) => variablesOf(line).has(variable)).map((line) => line.variable),
    ),
  ];
  const runsAlongRows = graph.order.every(
    ({ nodes, along }) =>
      !along ||
      along === graph.rows ||
      !nodes.some(({ variable }) => late.includes(variable as Variable)),
  );
  const isFused =
    runsAlongRows &&
    linesOf(graph, late).every((line) => looksBack(termsOf(line), rowBinderOf(line), late));
  const isPrior = (part: Contribution): boolean =>
    !rowBinderOf(part) && !mentions(part.term, late) && !mentions(part.guard, late);
  const isByRow = (part: Contribution): boolean =>
    breakLabelsOf(graph, part).length === 0 &&
    looksBack([part.guard, part.term], rowBinderOf(part), isFused ? late : []);
  return {
    early: refreshes.filter((recursion) => !late.includes(recursion)),
    prior: density.filter(isPrior),
    late,
    isFused,
    byRow: density.filter(isByRow),
    rest: density.filter((part) => !isPrior(part) && !isByRow(part)),
  };
}

/** Writes the part of a density that needs no pass over the rows, and returns the name of its total. */
export function addUpPrior(code: Code, { early, prior }: Pass): string {
  callRefresh(code, early);
  return addUp(code, prior);
}

interface WeightedLog {
  weight: Term;
  of: Term;
  product: Product;
}

/** A term as the logs that it adds with a steady weight, and whatever is left. */
function splitLogs(
  term: Term,
  isSteady: (weight: Term) => boolean,
): { logs: WeightedLog[]; left: Term[] } {
  const logs: WeightedLog[] = [];
  const left: Term[] = [];
  const visit = (part: Term, weight: Term, depth: number): void => {
    const [first, second] = part.args;
    const scale = isCall(part, "*") ? part.args.findIndex(isSteady) : -1;
    const hasLog = subterms([part]).some((inner) => isCall(inner, "log", "log1p"));
    if (!hasLog || isSteady(part) || depth > 8) left.push(multiply(weight, part));
    else if (isCall(part, "log")) logs.push({ weight, of: first, product: PLAIN_PRODUCT });
    else if (isCall(part, "log1p")) logs.push({ weight, of: first, product: PRODUCT_NEAR_ONE });
    else if (isCall(part, "negate")) visit(first, negate(weight), depth + 1);
    else if (scale >= 0) visit(part.args[1 - scale], multiply(weight, part.args[scale]), depth + 1);
    else if (isCall(part, "+", "-")) {
      visit(first, weight, depth + 1);
      visit(second, isCall(part, "+") ? weight : negate(weight), depth + 1);
    } else left.push(multiply(weight, part));
  };
  visit(term, ONE, 0);
  return { logs, left };
}

/**
 * Writes one loop that runs the recursions and adds up the rows' densities, and returns the total.
 * A log costs more than all else in a row, so logs are taken of running products. `afterRow` gets
 * the text of the row and of the total so far.
 */
export function addUpRows(
  code: Code,
  { late, isFused, byRow, rest }: Pass,
  afterRow?: (row: string, total: string) => void,
): string {
  const { graph } = code.unit;
  if (!isFused) callRefresh(code, late);
  const running = isFused ? late : [];
  const row = newBinder(graph.rows, byRow.map(rowBinderOf)[0]?.name ?? "row");
  const atRow = <Line extends Pick<Contribution, "binders" | "guard">>(
    line: Line,
    term: Term,
  ): Contribution => {
    const own = rowBinderOf(line) as Binder;
    const [guard, here] = [line.guard, term].map((one) => substitute(one, [own], [at(row)]));
    return { binders: line.binders.filter((binder) => binder !== own), guard, term: here };
  };
  // A weight is read outside its guard, where a subscript that is checked might stop the run.
  const isSteady = (weight: Term): boolean =>
    weight.free.size === 0 && !mentions(weight, late) && !mayStop(weight);

  const total = code.variable("total", "0");
  const parts = byRow.map((whole) => {
    const { term, ...repeated } = atRow(whole, whole.term);
    const { logs, left } = splitLogs(term, isSteady);
    const products = logs.map((log) => ({
      ...log,
      name: code.variable("product", log.product.empty),
    }));
    return { repeated, products, left: left.reduce(add, ZERO) };
  });
  // The product is empty if no row has added to it, and its weight may then be anything.
  const logOf = ({ weight, name, product }: WeightedLog & { name: string }): string =>
    `(${name} === ${product.empty} ? 0 : (${code.number(weight)}) * ${product.log}(${name}))`;
  const soFar = (): string =>
    [total, ...parts.flatMap(({ products }) => products.map(logOf))].join(" + ");

  const writeRow = (): void => {
    for (const line of linesOf(graph, running)) {
      const own = rowBinderOf(line) as Binder;
      const { term: value, ...repeated } = atRow(line, line.value);
      const binders = line.binders.map((binder) => (binder === own ? row : binder));
      code.loop(repeated, () => writeAssignment(code, { ...line, binders, value }), running);
    }
    for (const { repeated, products, left } of parts) {
      code.loop(repeated, () => {
        code.share([left, ...products.map(({ of }) => of)]);
        code.line(`${total} += ${code.number(left)};`);
        for (const { name, of, weight, product } of products) {
          const [least, most] = product.range;
          code.line(product.times(name, code.number(of)));
          code.block(`if (!(${name} > ${least} && ${name} < ${most}))`, () => {
            code.line(`${total} += (${code.number(weight)}) * ${product.log}(${name});`);
            code.line(`${name} = ${product.empty};`);
          });
        }
      });
    }
    afterRow?.(code.number(at(row)), soFar());
  };
  code.each([row], writeRow, running);
  return rest.length > 0 ? addUp(code, rest, soFar()) : soFar();
}
