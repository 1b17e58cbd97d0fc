import { PARTITION } from "../distributions/partition.js";
import { BREAKS, POINT_MASS, STICKS } from "../distributions/structured.js";
import { closureOf } from "../graph/components.js";
import { inputsBehind } from "../graph/dependence.js";
import { type Factor, type Graph, termsOf } from "../graph/graph.js";
import { keyLinesOf, labelsInTuples } from "../graph/keys.js";
import { type Dimension, type Term, type Variable, isCall, isNumber, setOf } from "../term/term.js";
import { subterms } from "../term/traverse.js";

/** A set of regimes or clusters. */
export interface LabelSet {
  dimension: Dimension;
  /** It and the dimensions that index, or are indexed by, it. */
  dimensions: Dimension[];
  /** The latent variables whose values are its labels. */
  labels: Variable[];
  /** Whether nothing but the order of sticks or breaks tells its elements apart. */
  symmetric: boolean;
  /** Whether renumbering leaves the posterior as it is. */
  exchangeable: boolean;
  /** Of an unbounded set: how many elements the model names by number, and so must always exist. */
  minimum: number;
}

/** Finds each use of a position other than as a subscript or in a test of equality. */
class Symmetry {
  readonly broken = new Set<Dimension>();
  readonly largestNamed = new Map<Dimension, number>();
  private readonly links = new Map<Dimension, Dimension[]>();
  private readonly seen = new Set<string>();

  groupOf(dimension: Dimension): Dimension[] {
    return [...closureOf([dimension], (member) => this.links.get(member) ?? [])];
  }

  visitFactor(factor: Factor): void {
    const axis = factor.variable?.labelsOf ?? factor.value.binders[0]?.dimension;
    for (const [name, { binders, body }] of Object.entries(factor.args)) {
      if (factor.family !== PARTITION)
        for (const { dimension } of binders) this.link(setOf(axis), setOf(dimension));
      if (name !== "previous") this.visit(body);
    }
    const { guard, truncation, variable, value } = factor;
    if (!variable) this.visit(value.body);
    [guard, ...Object.values(truncation ?? {})].forEach((term) => this.visit(term));
  }

  visit(term: Term): void {
    if (this.seen.has(term.key)) return;
    this.seen.add(term.key);
    const own = dimensionOf(term);
    if (own) this.broken.add(own);
    // What is read out of a matrix computed whole need not follow its labels.
    if (term.kind === "array") for (const { dimension } of term.bound) this.broken.add(dimension);
    const compared = isCall(term, "==", "!=") ? dimensionOf(term.args[0]) : undefined;
    if (compared) term.args.forEach((side) => this.visitPosition(side, compared));
    else if (term.kind === "read") this.visitSubscripts(term.variable, term.args);
    else if (isCall(term, "entry") && isCall(term.args[0], "stationary")) this.visitLaw(term);
    else term.args.forEach((arg) => this.visit(arg));
  }

  /** Renumbering the states of a transition matrix renumbers its stationary law alike. */
  private visitLaw({ args: [law, state] }: Term): void {
    const [matrix] = law.args;
    if (matrix.kind !== "array") return [matrix, state].forEach((part) => this.visit(part));
    const [from, to] = matrix.bound.map(({ dimension }) => dimension);
    this.link(from, to);
    this.visitPosition(state, from);
    this.visit(matrix.args[0]);
  }

  private visitSubscripts(variable: Variable, indices: readonly Term[]): void {
    variable.axes.forEach((axis, position) => {
      if (variable.role === "data" || variable.role === "summary") this.broken.add(setOf(axis));
      this.visitPosition(indices[position], setOf(axis));
    });
    if (variable.role === "data" && variable.labelsOf) this.broken.add(variable.labelsOf);
  }

  visitPosition(term: Term, expected: Dimension): void {
    const own = dimensionOf(term);
    if (own) {
      this.link(own, expected);
      if (term.kind === "read") this.visitSubscripts(term.variable, term.args);
    } else if (term.kind === "if") {
      this.visit(term.args[0]);
      term.args.slice(1).forEach((branch) => this.visitPosition(branch, expected));
    } else {
      this.broken.add(expected);
      if (isNumber(term)) {
        this.largestNamed.set(
          expected,
          Math.max(term.value, this.largestNamed.get(expected) ?? -1),
        );
      }
      this.visit(term);
    }
  }

  private link(a: Dimension, b: Dimension): void {
    if (a === b) return;
    this.links.set(a, [...(this.links.get(a) ?? []), b]);
    this.links.set(b, [...(this.links.get(b) ?? []), a]);
    // A label that picks from a shorter or longer array singles out some of its elements.
    if (a.size?.key !== b.size?.key || a.kind !== "finite" || b.kind !== "finite")
      this.broken.add(a);
  }
}

function dimensionOf(term: Term): Dimension | undefined {
  if (term.kind === "binder") return setOf(term.binder.dimension);
  return term.kind === "read" ? term.variable.labelsOf : undefined;
}

function symmetryOf(graph: Graph, alsoRead: readonly Term[]): Symmetry {
  const symmetry = new Symmetry();
  const inUse = inputsBehind(graph, [...graph.factors.flatMap(termsOf), ...alsoRead]);
  graph.factors.forEach((factor) => symmetry.visitFactor(factor));
  const recursions = graph.assignments.filter(
    ({ variable }) => inUse.has(variable) && !variable.labelsOf,
  );
  const keys = keyLinesOf(graph);
  for (const { set, tuple } of keys) {
    const labels = labelsInTuples(keys, set);
    if (labels) symmetry.visitPosition(tuple.body, labels);
    else symmetry.visit(tuple.body);
  }
  [...recursions.flatMap(termsOf), ...alsoRead].forEach((term) => symmetry.visit(term));
  for (const { variable } of graph.series) {
    for (const axis of [variable.labelsOf, ...variable.axes])
      if (axis) symmetry.broken.add(setOf(axis));
  }
  return symmetry;
}

function hasOrder(graph: Graph, dimensions: readonly Dimension[]): boolean {
  const isOrdering = ({ family, variable }: Factor): boolean =>
    (family === BREAKS || family === POINT_MASS) &&
    dimensions.includes(variable?.labelsOf as Dimension);
  if (graph.factors.some(isOrdering)) return true;
  if (dimensions[0].kind === "finite") return false;
  if (keyLinesOf(graph).some(({ set }) => set === dimensions[0])) return false;
  // Two sticks over one set both favour its early elements, which ties them to their order.
  const sticks = graph.factors.filter(
    ({ family, value }) => family === STICKS && value.binders[0].dimension === dimensions[0].twin,
  );
  return sticks.length !== 1 || sticks[0].binders.length > 0;
}

/** Sticks need their set even if no label or array is over it. */
function setsOfSticks({ factors, assignments, definitions }: Graph): Dimension[] {
  const terms = [...factors, ...assignments].flatMap(termsOf);
  return subterms([...terms, ...definitions.map(({ value }) => value.body)])
    .flatMap((term) => (isCall(term, "stickWeight") ? term.args : []))
    .flatMap((sum) => (sum.kind === "reduce" ? sum.bound[0].dimension : []));
}

/** Every set that latent labels range over, and every unbounded set. */
export function findLabelSets(graph: Graph): LabelSet[] {
  // Finite labels are aligned before definitions are evaluated. In an unbounded set a definition
  // such as g[1] means the first stick, so there the order has to be kept.
  const finite = symmetryOf(graph, []);
  const unbounded = symmetryOf(
    graph,
    graph.definitions.map(({ value }) => value.body),
  );
  const variables = [...graph.latents, ...graph.assignments.map(({ variable }) => variable)];
  const candidates = [
    ...variables.flatMap(({ labelsOf }) => labelsOf ?? []),
    ...[
      ...variables.flatMap(({ axes }) => axes),
      ...graph.series.map(({ variable }) => variable.labelsOf),
      ...setsOfSticks(graph),
    ].flatMap((axis) => (axis?.twin ? setOf(axis) : [])),
  ];
  const sets: LabelSet[] = [];
  for (const dimension of candidates) {
    if (sets.some(({ dimensions }) => dimensions.includes(dimension))) continue;
    const symmetry = dimension.kind === "finite" ? finite : unbounded;
    const group = symmetry.groupOf(dimension);
    const symmetric = !group.some((member) => symmetry.broken.has(member));
    const dimensions = symmetric ? group : [dimension];
    sets.push({
      dimension,
      dimensions,
      labels: graph.latents.filter(({ labelsOf }) => labelsOf && dimensions.includes(labelsOf)),
      symmetric,
      exchangeable: symmetric && !hasOrder(graph, dimensions),
      minimum: 1 + (symmetry.largestNamed.get(dimension) ?? -1),
    });
  }
  return sets;
}

/** Dimensions that are renumbered together share one name. */
export function axisNameOf(sets: readonly LabelSet[], dimension: Dimension): string {
  const set = sets.find(({ dimensions }) => dimensions.includes(setOf(dimension)));
  if (!set) return dimension.name;
  return set.dimensions.find(({ declared }) => declared)?.name ?? `labels of ${set.labels[0].name}`;
}
