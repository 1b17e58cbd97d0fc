// Dirichlet weights are gamma rates divided by their total. Give each source of a tilted line the
// time that a jump process would have spent there, and the normaliser goes: the rates are
// independent again, so they integrate out, and the density of the tilts is a sum over the cells
// of a table of moves. The times are drawn, serve the steps for what the tilts read, and are
// forgotten once the weights have been drawn again.
import type { Contribution } from "../../../analyse/blanket.js";
import { withLabelsKnown } from "../../../analyse/row-sums.js";
import { withSumsTabled } from "../../../analyse/tabled-sums.js";
import { type Tilt, flatTiltOf, isTilt, tiltOf } from "../../../analyse/tilts.js";
import { type Family, POSITIVE } from "../../../distributions/family.js";
import { DIRICHLET } from "../../../distributions/structured.js";
import { blanketOf, inputsBehind, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  inputsOf,
  isAllDrawn,
  priorsOf,
  rowBinderOf,
} from "../../../graph/graph.js";
import {
  ZERO,
  add,
  all,
  at,
  call,
  choose,
  conjuncts,
  log,
  multiply,
  negate,
  not,
  read,
  scalar,
  total,
} from "../../../term/algebra.js";
import {
  type Binder,
  type Dimension,
  EVERYTHING,
  type Term,
  type Variable,
  isCall,
  isNumber,
  plateOf,
} from "../../../term/term.js";
import { elementOf } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import { blocksOf, genericStep } from "../generic.js";
import { parametersNeedingRejected } from "../parameters/rejected.js";

interface TimedTilt extends Tilt {
  /** The count of each move, and the time spent at each source. */
  moves: Variable;
  times: Variable;
}

interface TimedWeights {
  weights: Variable;
  priors: Factor[];
  /** Every line that reads the weights. */
  lines: TimedTilt[];
  /** The total of each source's gamma rates. The times are kept multiplied by it, to stay finite. */
  totals: Variable;
}

export interface HoldingTimesStep extends StepBase, TimedWeights {
  kind: "holding times" | "tilted weights";
}

/** One cell of the table of a prior line's weights. */
interface Cell {
  binders: Binder[];
  /** Whether any move left its source. */
  isLeft: Term;
  /** Those of its rate's gamma posterior, the rate up to a multiple that the source's cells share. */
  shape: Term;
  rate: Term;
  logLikelihood: Term;
}

export function cellOfTable({ lines, totals }: TimedWeights, prior: Factor): Cell {
  const binders = [...prior.binders, ...prior.value.binders];
  const [source, cell] = [prior.binders.map(at), binders.map(at)];
  const parts = lines.map(({ tilt, moves, times }) => {
    const [own, count, time] = [elementOf(tilt, cell), read(moves, cell), read(times, source)];
    const exposure = multiply(time, own);
    return {
      count,
      time,
      // A tilt need not be valid at a source that its own line never leaves.
      exposure: lines.length > 1 ? choose(call(">", time, ZERO), exposure, ZERO) : exposure,
      logTilts: choose(call(">", count, ZERO), multiply(count, log(own)), ZERO),
    };
  });
  const sumOf = (part: keyof (typeof parts)[number]): Term => total(parts.map((one) => one[part]));
  const shape = add(elementOf(prior.args.mass, cell.slice(-1)), sumOf("count"));
  const rate = add(read(totals, source), sumOf("exposure"));
  return {
    binders,
    isLeft: call(">", sumOf("time"), ZERO),
    shape,
    rate,
    logLikelihood: add(negate(multiply(shape, log(rate))), sumOf("logTilts")),
  };
}

function timedWeightsOf(graph: Graph, weights: Variable): TimedWeights | undefined {
  const priors = priorsOf(graph, weights);
  const isPlain = (prior: Factor): boolean =>
    prior.family === DIRICHLET && !inputsBehind(graph, inputsOf(prior)).has(weights);
  if (!priors.every(isPlain) || !isAllDrawn(graph, weights)) return undefined;
  const children = blanketOf(graph, [weights]).filter((factor) => !priors.includes(factor));
  const tilts = children.map((child) => flatTiltOf(child, weights) ?? tiltOf(child, weights));
  if (!tilts.every(isTilt) || tilts.every(({ tilt }) => isNumber(tilt.body, 1))) return undefined;
  if (recursionsFedBy(graph, [weights]).length > 0) return undefined;
  const working = (name: string, axes: Dimension[]): Variable => ({
    ...weights,
    name: `${weights.name} ${name}`,
    role: "auxiliary",
    axes,
    eventRank: 0,
    domain: "real",
    range: POSITIVE,
  });
  const lines = tilts.map((tilt, place) => ({
    ...tilt,
    moves: working(`moves ${place + 1}`, weights.axes),
    times: working(`times ${place + 1}`, plateOf(weights)),
  }));
  return { weights, priors, lines, totals: working("totals", plateOf(weights)) };
}

const TABLE_CELL: Family = {
  name: "TableCell",
  parameters: [],
  domain: "real",
  support: () => EVERYTHING,
  logDensity: ({ value }) => value.body,
};

/** The graph with the table of moves in place of the weights and their lines. */
function withTable(graph: Graph, timed: TimedWeights): Graph {
  const gone = [...timed.priors, ...timed.lines.map(({ factor }) => factor)];
  const cells = timed.priors.map((prior): Factor => {
    const { binders, isLeft, logLikelihood } = cellOfTable(timed, prior);
    return {
      kind: "factor",
      binders,
      guard: all(prior.guard, isLeft),
      value: scalar(logLikelihood),
      family: TABLE_CELL,
      args: {},
      span: prior.span,
    };
  });
  return { ...graph, factors: [...graph.factors.filter((one) => !gone.includes(one)), ...cells] };
}

/** Cuts `from == j or to == j` into a row and a column, so that no loop visits the whole table. */
function byRowAndColumn(part: Contribution): Contribution[] {
  const tests = conjuncts(part.guard);
  const either = tests.find(
    (test) =>
      isCall(test, "or") &&
      test.args.every((side) => isCall(side, "==") && side.variables.size === 0),
  );
  if (!either) return [part];
  const [first, second] = either.args;
  const rest = tests.filter((test) => test !== either);
  return [all(first, ...rest), all(not(first), ...rest, second)].map((guard) => ({
    ...part,
    guard,
  }));
}

/** On the rows of a state whose parameters also feed the data, the state is the element in hand. */
function byOwnRows(part: Contribution, element: readonly Binder[]): Contribution {
  const row = rowBinderOf(part);
  return row ? withSumsTabled({ ...part, term: withLabelsKnown(part, element) }, row) : part;
}

/** What the tilts read, and nothing else that the table rests on does. */
function tiltParameters({ graph, sets }: Planning, { priors, lines }: TimedWeights): Variable[] {
  const inTilts = inputsBehind(
    graph,
    lines.map(({ tilt }) => tilt.body),
  );
  const elsewhere = inputsBehind(graph, [
    ...priors.flatMap(inputsOf),
    ...lines.flatMap(({ factor, source }) => [factor.guard, factor.value.body, ...source]),
  ]);
  const needRejected = parametersNeedingRejected(graph, sets);
  return graph.latents.filter(
    (variable) =>
      inTilts.has(variable) &&
      !elsewhere.has(variable) &&
      !needRejected.includes(variable) &&
      [...variable.axes, variable.labelsOf].every((axis) => !axis || axis.kind === "finite") &&
      recursionsFedBy(graph, [variable]).length === 0,
  );
}

function stepsGivenTimes(graph: Graph, timed: TimedWeights, parameters: Variable[]): Step[] {
  const { weights, lines, totals } = timed;
  const table = withTable(graph, timed);
  const working = [totals, ...lines.flatMap(({ moves, times }) => [moves, times])];
  const reads = readsOf(graph, blanketOf(graph, [weights]));
  const moves = blocksOf(table, parameters).map((block): Step => {
    const step = genericStep(table, block, undefined);
    return {
      ...step,
      kernel: `${step.kernel}, from the counts of moves`,
      density: step.density
        .flatMap(byRowAndColumn)
        .map((part) => byOwnRows(part, step.element.binders)),
      integratesOut: [weights],
      audited: false,
    };
  });
  return [
    {
      ...timed,
      kind: "holding times",
      subjects: [`holding times of ${weights.name}`],
      kernel: "counting of moves, and a gamma draw for each source",
      reads,
      writes: working,
      integratesOut: [weights],
      audited: false,
    },
    ...moves,
    {
      ...timed,
      kind: "tilted weights",
      subjects: [weights.name],
      kernel: "Gibbs draw of gamma rates given the holding times, normalised",
      pair: "gamma with a tilted Categorical",
      reads: [...reads.filter((one) => one !== weights), ...working],
      writes: [weights],
      integratesOut: [],
      audited: false,
    },
  ];
}

/** The steps for all tilted weights, and the variables that then need no other. */
export function holdingTimeSteps(
  planning: Planning,
  moved: readonly Variable[],
): { steps: Step[]; served: Variable[] } {
  const { graph, off } = planning;
  const steps: Step[] = [];
  const served: Variable[] = [];
  for (const weights of off.has("holding-times") ? [] : graph.latents) {
    const timed = weights.domain === "weights" && timedWeightsOf(graph, weights);
    if (!timed) continue;
    const own = tiltParameters(planning, timed).filter(
      (one) => !moved.includes(one) && !served.includes(one),
    );
    served.push(...own);
    steps.push(...stepsGivenTimes(graph, timed, own));
  }
  return { steps, served };
}
