import { conditionalOf } from "../../analyse/blanket.js";
import { onRowSums } from "../../analyse/row-sums.js";
import { supportOf } from "../../check/supports.js";
import { hasMatrixForm } from "../../distributions/matrix-form.js";
import { byDecision } from "../../distributions/stick-decisions.js";
import { BREAKS, probabilityOf } from "../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type SeriesNode,
  drawnWhere,
  modelledVariable,
  priorsOf,
} from "../../graph/graph.js";
import { ONE, ZERO, add, at, call, choose, read } from "../../term/algebra.js";
import { hull } from "../../../runtime/arithmetic/intervals.js";
import {
  type Binder,
  type Term,
  type Variable,
  bindersFor,
  newBinder,
  plateOf,
} from "../../term/term.js";
import { substitute } from "../../term/traverse.js";
import { readsOf } from "../planning.js";
import type { EnumerationStep, GenericStep, SliceStep } from "../step.js";

/** Beyond this many values an integer is sliced rather than enumerated. */
const MOST_ENUMERATED = 256;

/** `termOf` of whichever of a variable's lines holds at an element. */
function byLine(
  graph: Graph,
  variable: Variable,
  element: readonly Binder[],
  termOf: (prior: Factor) => Term,
): Term {
  const here = (prior: Factor, term: Term): Term =>
    substitute(term, prior.binders, element.map(at));
  const [first, ...others] = priorsOf(graph, variable);
  return others.reduce(
    (otherwise, prior) => choose(here(prior, prior.guard), here(prior, termOf(prior)), otherwise),
    here(first, termOf(first)),
  );
}

function unboundedChoice(
  graph: Graph,
  variable: Variable,
  element: readonly Binder[],
): EnumerationStep["unbounded"] {
  const set = variable.labelsOf;
  if (set?.kind !== "unbounded") return undefined;
  const label = newBinder(set, set.name);
  if (!priorsOf(graph, variable).some(({ family }) => family === BREAKS)) {
    return {
      set,
      label,
      weight: byLine(graph, variable, element, (prior) => probabilityOf(prior, at(label))),
    };
  }
  const highestOf = ({ args }: Factor): Term =>
    args.previous ? add(args.previous.body, ONE) : (args.point?.body ?? ZERO);
  return { set, label, highest: byLine(graph, variable, element, highestOf) };
}

function withKernel(graph: Graph, step: Omit<GenericStep, "kernel">): SliceStep | EnumerationStep {
  const [{ variable, range }] = step.members;
  const each = step.element.binders.length > 0 ? ", one element at a time" : "";
  const isWhole = ["label", "binary", "integer"].includes(variable.domain);
  if (variable.domain === "label" || (isWhole && range.high - range.low < MOST_ENUMERATED)) {
    const unbounded = unboundedChoice(graph, variable, step.element.binders);
    const kernel = `Gibbs draw by enumeration${unbounded?.weight ? " of the labels above a slice" : ""}${each}`;
    return { ...step, kind: "enumeration", kernel, unbounded, audited: step.audited && !unbounded };
  }
  const isBlock =
    step.members.length > 1 || (variable.eventRank > 0 && variable.domain !== "weights");
  const along = isBlock ? ", along directions learned in the warm-up" : "";
  return { ...step, kind: "slice", kernel: `slice sampling${along}${each}` };
}

/**
 * The step that any variable can have. Several members, none of them repeated, move as a block.
 * `blanket` may have parents' children integrated out.
 */
export function genericStep(
  graph: Graph,
  variables: readonly Variable[],
  reason: string | undefined,
  blanket: readonly Factor[] = blanketOf(graph, variables),
): SliceStep | EnumerationStep {
  const binders = bindersFor(plateOf(variables[0]));
  const step = withKernel(graph, {
    subjects: variables.map(({ name }) => name),
    reason,
    reads: readsOf(graph, blanket),
    writes: [...variables],
    integratesOut: [],
    audited: true,
    members: variables.map((variable) => ({ variable, range: variable.range })),
    element: { binders, guard: drawnWhere(graph, variables[0], binders.map(at)) },
    density: conditionalOf(
      graph,
      variables[0].labelsOf ? blanket : blanket.map(byDecision),
      variables,
      binders,
    ),
    refreshes: recursionsFedBy(graph, variables),
  });
  if (step.kind !== "slice" || !blanket.some(hasMatrixForm)) return step;
  const { density, sums } = onRowSums(step.density, [...variables, ...step.refreshes], binders);
  const kernel = step.kernel.replace("sampling", "sampling on sufficient statistics");
  return sums.length > 0 ? { ...step, kernel, density, sums } : step;
}

/** The same for the missing cells of a series. */
export function missingCellsStep(
  graph: Graph,
  series: SeriesNode,
  reason: string,
): SliceStep | EnumerationStep {
  const modelled = modelledVariable(series);
  const variables = [...new Set([modelled, series.variable])];
  const blanket = blanketOf(graph, variables);
  const isMatrix = modelled.domain === "matrix";
  const binders = bindersFor(isMatrix ? plateOf(modelled) : modelled.axes);
  // A matrix is missing whole or not at all, so its first cell speaks for it.
  const cell = read(series.variable, [...binders.map(at), ...(isMatrix ? [ZERO, ZERO] : [])]);
  return withKernel(graph, {
    subjects: [`missing cells of ${series.variable.name}`],
    reason,
    reads: readsOf(graph, blanket),
    writes: variables,
    integratesOut: [],
    audited: true,
    members: [{ variable: modelled, range: hull(...priorsOf(graph, modelled).map(supportOf)) }],
    element: { binders, guard: call("missing", cell) },
    density: conditionalOf(graph, blanket, variables, binders),
    refreshes: recursionsFedBy(graph, variables),
    series,
  });
}

/** Gathers unrepeated real variables that meet in some child, and so are likely to be correlated. */
export function blocksOf(graph: Graph, variables: readonly Variable[]): Variable[][] {
  const canJoin = (variable: Variable): boolean =>
    plateOf(variable).length === 0 && (variable.domain === "real" || variable.domain === "matrix");
  const childrenOf = (block: readonly Variable[]): Factor[] =>
    blanketOf(graph, block).filter(({ variable }) => !block.includes(variable as Variable));
  let blocks: Variable[][] = [];
  for (const variable of variables) {
    const children = canJoin(variable) ? childrenOf([variable]) : [];
    const joined = blocks.filter(
      (block) => canJoin(block[0]) && childrenOf(block).some((child) => children.includes(child)),
    );
    blocks = [...blocks.filter((block) => !joined.includes(block)), [...joined.flat(), variable]];
  }
  return blocks;
}
