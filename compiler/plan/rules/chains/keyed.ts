// Steps for what decides a key, and for partitions.
import { conditionalOf } from "../../../analyse/blanket.js";
import { isPartition } from "../../../distributions/partition.js";
import { CATEGORICAL, DIRICHLET } from "../../../distributions/structured.js";
import { blanketOf, inputsBehind, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  drawnWhere,
  modelledVariable,
  priorsOf,
  variablesOf,
} from "../../../graph/graph.js";
import { type KeyLine, feedsKey, keyLinesOf } from "../../../graph/keys.js";
import { at, number, read, sizeOf } from "../../../term/algebra.js";
import { lagBehind } from "../../../term/range.js";
import {
  type Binder,
  type Tensor,
  type Term,
  type Variable,
  bindersFor,
  fixedSize,
  isBinder,
  isNumber,
  plateOf,
} from "../../../term/term.js";
import { elementOf, mentions, readsIn, unchecked } from "../../../term/traverse.js";
import { type Planning, Refusal, type RuleName, readsOf } from "../../planning.js";
import type { EnumerationStep, GenericStep, Step } from "../../step.js";
import { genericStep } from "../generic.js";
import { skippingMissing } from "./labels.js";
import { gapsIn } from "../augmentation/series.js";

/** Dirichlet weights for each key, which nothing reads but the draw of one outcome a row. */
export interface KeyedRows {
  line: KeyLine;
  weights: Variable;
  mass: Tensor;
  outcome: Factor;
}

/** The cells of the rows' tuples and outcomes that one element of a variable can change. */
interface Watch {
  /** The element's own row, with the lag and position of each cell; or so many rows from the first. */
  rows: { row: Binder; reach: [lag: number, position: number][] } | { first: Term };
  /** The element's binder that is also the one position of the tuple to read it. */
  position?: Binder;
}

/** What a step needs to score its moves with keyed rows integrated out. Its density has the rest. */
export interface Collapse {
  keyed: KeyedRows;
  watch: Watch;
}

export interface KeyedStep extends Omit<EnumerationStep, "kind"> {
  kind: "keyed";
  /** Whether the variable is the keyed draw itself, whose rows can then also move in groups. */
  movesGroups: boolean;
  collapse: Collapse;
}

export interface PartitionStep extends GenericStep {
  kind: "partition";
  collapse?: Collapse;
}

/** Beyond this many cells a row, finding what an element can change would cost as much as all rows. */
const MOST_REACHED = 4096;

function keyedRowsOf(graph: Graph, line: KeyLine, drawn: readonly Step[]): KeyedRows | Refusal {
  const { variable: key, set } = line;
  const [weights, ...others] = graph.latents.filter(({ axes }) => axes[0] === set);
  const [prior, ...morePriors] = weights ? priorsOf(graph, weights) : [];
  const isPlain =
    others.length + morePriors.length === 0 &&
    prior?.family === DIRICHLET &&
    weights.axes.length === 2 &&
    weights.axes[1].kind === "finite" &&
    !prior.args.mass.body.free.has(prior.binders[0]) &&
    drawn.some((step) => step.kind === "weights" && step.variable === weights);
  if (!isPlain)
    return new Refusal(`${set.name} has more than one vector of conjugate weights of fixed length`);
  const readers = [...graph.factors, ...graph.assignments].filter(
    (node) =>
      node !== prior &&
      node.variable !== key &&
      [key, weights].some((one) => variablesOf(node).has(one)),
  );
  const [outcome] = readers;
  const isOneDraw =
    readers.length === 1 &&
    keyLinesOf(graph).filter((other) => other.set === set).length === 1 &&
    outcome.kind === "factor" &&
    outcome.family === CATEGORICAL &&
    outcome.binders.length === 1 &&
    isNumber(outcome.guard, 1) &&
    outcome.args.probabilities.body.key ===
      read(weights, [
        read(key, outcome.binders.map(at)),
        ...outcome.args.probabilities.binders.map(at),
      ]).key;
  return isOneDraw
    ? { line, weights, mass: prior.args.mass, outcome }
    : new Refusal(`${weights.name} and its key are not just the probabilities of one draw a row`);
}

function watchOf(
  graph: Graph,
  { line: { tuple, row }, outcome }: KeyedRows,
  variable: Variable,
  element: readonly Binder[],
): Watch | undefined {
  const width = fixedSize(tuple.binders[0].dimension) as number;
  const reads = readsIn([tuple.body], variable);
  const isOutcome = outcome.variable === variable;
  const position = element.find(
    (_, axis) =>
      !isOutcome && reads.every(({ args }) => isBinder(unchecked(args[axis]), tuple.binders[0])),
  );
  const rowAxis = variable.axes.indexOf(graph.rows);
  if (rowAxis < 0) {
    // The values before the first row are as many as the longest lag that reads them.
    const before = variable.axes.findIndex(({ name }) => name.endsWith(" before"));
    const isEarly =
      before >= 0 &&
      reads.every(({ args }) => args[before].free.has(row) && args[before].variables.size === 0);
    return { rows: { first: sizeOf(isEarly ? variable.axes[before] : graph.rows) }, position };
  }
  const reach = new Map<number, [number, number]>(isOutcome ? [[width, [0, width]]] : []);
  for (let place = 0; place < width; place++) {
    for (const { args } of readsIn([elementOf(tuple, [number(place)])], variable)) {
      const lags = lagBehind(args[rowAxis], row);
      if (!lags || lags.low < 0 || reach.size + lags.high - lags.low > MOST_REACHED)
        return undefined;
      for (let lag = lags.low; lag <= lags.high; lag++)
        reach.set(lag * (width + 1) + place, [lag, place]);
    }
  }
  const byLag = [...reach].sort(([a], [b]) => a - b).map(([, cell]) => cell);
  return { rows: { row: element[rowAxis], reach: byLag }, position };
}

/** The same step with the keyed rows integrated out, and the missing cells that nothing reads. */
function collapsed<Plain extends GenericStep>(
  { graph, off }: Planning,
  step: Plain,
  drawn: readonly Step[],
): (Plain & { collapse: Collapse }) | Refusal | undefined {
  const [{ variable }] = step.members;
  const line = keyLinesOf(graph).find((one) => step.refreshes.includes(one.variable));
  if (!line || off.has("keyed-rows")) return undefined;
  if (step.refreshes.length > 1) return new Refusal("it feeds a recursion besides one key");
  const keyed = keyedRowsOf(graph, line, drawn);
  if (keyed instanceof Refusal) return keyed;
  const watch = watchOf(graph, keyed, variable, step.element.binders);
  if (!watch || mentions(keyed.mass.body, [variable]))
    return new Refusal("the key does not read it at a bounded lag");
  const blanket = blanketOf(graph, [variable]);
  const rest = blanket.filter((factor) => factor !== keyed.outcome);
  const observed = rest.map((factor) => skippingMissing(graph, factor));
  return {
    ...step,
    reason: undefined,
    reads: readsOf(graph, [...blanket, ...priorsOf(graph, keyed.weights)]),
    integratesOut: [keyed.weights, ...gapsIn(graph, rest).map(modelledVariable)],
    density: conditionalOf(graph, observed, [variable], step.element.binders),
    collapse: { keyed, watch },
  };
}

function partitionStep(planning: Planning, variable: Variable, drawn: readonly Step[]): Step {
  const { graph } = planning;
  const blanket = blanketOf(graph, [variable]);
  const binders = bindersFor(plateOf(variable));
  const plain: PartitionStep = {
    kind: "partition",
    subjects: [variable.name],
    kernel: "Metropolis moves that split a block, merge two and reassign an element",
    reads: readsOf(graph, blanket),
    writes: [variable],
    integratesOut: [],
    audited: true,
    members: [{ variable, range: variable.range }],
    element: { binders, guard: drawnWhere(graph, variable, binders.map(at)) },
    density: conditionalOf(graph, blanket, [variable], binders),
    refreshes: recursionsFedBy(graph, [variable]),
  };
  const quick = collapsed(planning, plain, drawn);
  return quick instanceof Refusal ? { ...plain, reason: quick.reason } : (quick ?? plain);
}

function decidingStep(planning: Planning, variable: Variable, drawn: readonly Step[]): Step {
  const plain = genericStep(planning.graph, [variable], "it decides a key");
  if (plain.kind !== "enumeration" || plain.unbounded) return plain;
  const quick = collapsed(planning, plain, drawn);
  if (quick instanceof Refusal) return { ...plain, reason: `it decides a key: ${quick.reason}` };
  if (!quick) return plain;
  const movesGroups =
    quick.collapse.keyed.outcome.variable === variable && isNumber(plain.element.guard, 1);
  const more = movesGroups
    ? ", then Metropolis moves of the rows that share a key and a label"
    : "";
  const kernel = `Gibbs draw of each element from its Markov blanket, on counts by key${more}`;
  return { ...quick, kind: "keyed", kernel, movesGroups };
}

/** The variables that no other rule may move. */
export function keyedVariables(graph: Graph): Variable[] {
  const inTuples = inputsBehind(
    graph,
    keyLinesOf(graph).map(({ tuple }) => tuple.body),
  );
  return graph.latents.filter(
    (variable) =>
      isPartition(graph, variable) || (inTuples.has(variable) && feedsKey(graph, [variable])),
  );
}

/** Those that integrate rows out come last, since `drawn`, the weights' steps, must follow them. */
export function keyedSteps(planning: Planning, drawn: readonly Step[]): Step[] {
  const { graph } = planning;
  const stepOf = (variable: Variable, off: Planning["off"] = planning.off): Step => {
    const rule = isPartition(graph, variable) ? partitionStep : decidingStep;
    return rule({ ...planning, off }, variable, drawn);
  };
  const integrated: Variable[] = [];
  const steps = keyedVariables(graph).map((variable) => {
    const step = stepOf(variable);
    const { reads, integratesOut } = step;
    // The rows of another key may be out of date by now.
    if (reads.some((one) => integrated.includes(one) && !integratesOut.includes(one)))
      return stepOf(variable, new Set(["keyed-rows"]));
    integrated.push(...integratesOut.filter(({ domain }) => domain === "weights"));
    return step;
  });
  return steps.toSorted(
    (a, b) => Number(a.integratesOut.length > 0) - Number(b.integratesOut.length > 0),
  );
}

/** The rules that leave alone whatever feeds a recursion. */
export const RULES_BESIDE_KEYS: readonly RuleName[] = [
  "normal",
  "gamma",
  "beta",
  "wishart",
  "dirichlet",
  "ffbs",
  "allocation",
  "keyed-rows",
];

const FOLLOWS_KEYS: readonly Step["kind"][] = ["keyed", "partition", "enumeration", "slice"];

/** Whether a rule that knows nothing of keys or partitions has taken to moving one. */
export function disturbsKeys(graph: Graph, steps: readonly Step[]): boolean {
  const own = keyedVariables(graph);
  return steps.some(({ kind, writes, integratesOut }) => {
    const moved = [...writes, ...integratesOut];
    const isMoving = moved.some((one) => own.includes(one)) || feedsKey(graph, moved);
    return isMoving && !FOLLOWS_KEYS.includes(kind) && kind !== "unrounded";
  });
}

/** A move that changes which elements exist changes the dimension of the density too. */
export function markUnaudited(graph: Graph, steps: readonly Step[]): void {
  for (const step of steps) step.audited &&= !feedsKey(graph, step.writes);
}
