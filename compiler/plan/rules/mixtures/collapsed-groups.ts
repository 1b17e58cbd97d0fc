import { casesOf, keysOf } from "../../../analyse/cases.js";
import { gaussianFormOf, precisionOf } from "../../../analyse/conjugacy.js";
import { matrixPowerOf } from "../../../analyse/power.js";
import { unwrapped } from "../../../analyse/sandwich.js";
import { raise } from "../../../distributions/logarithm.js";
import { DIRICHLET, NORMAL_VECTOR } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import type { Graph, Repeated } from "../../../graph/graph.js";
import {
  ONE,
  ZERO,
  add,
  array,
  at,
  multiply,
  number,
  sizeOf,
  total,
} from "../../../term/algebra.js";
import {
  type Dimension,
  type Read,
  type Term,
  type Variable,
  isCall,
  isNumber,
  plateOf,
} from "../../../term/term.js";
import { elementOf, mentions, rewriter, subterms } from "../../../term/traverse.js";
import type {
  BlockMember,
  CountStep,
  NormalStep,
  Observation,
  ScalarStep,
  Step,
  WeightsStep,
  WishartStep,
} from "../../step.js";
import { coordinateDimensionsOf, keyDimensionsOf } from "../parameters/normal.js";

/** One call of a runtime family, for the element of the group at `key`. */
export interface Entry extends Repeated {
  key: readonly Term[];
  method: "tally" | "tallyMatrix" | "observe" | "observeJointly" | "observeVector";
  args: Term[];
  /** An observation's calls of `slope`, which come first. */
  slopes?: (Repeated & { args: Term[] })[];
}

/** Parameters that are conjugate together, restated as the entries of a family of the runtime. */
export interface Group {
  family: "NormalClusters" | "GammaClusters" | "CountClusters";
  wording: string;
  variables: Variable[];
  /** The axes along which it falls into independent parts. */
  keys: Dimension[];
  entries: Entry[];
  /** What the family needs to know beyond the numbers of sites, priors and replicas. */
  sizes: Term[];
  /** The steps that draw it given the labels. */
  redraws: Step[];
}

type ScaleStep = ScalarStep | WishartStep;

function isUnrestricted(step: NormalStep | ScaleStep): boolean {
  return !step.isConstrained && (step.kind === "wishart" || step.bounds.length === 0);
}

function scalarGroup(step: ScalarStep): Group {
  const isBeta = step.posterior === "Beta";
  return {
    family: isBeta ? "CountClusters" : "GammaClusters",
    wording: step.pair as string,
    variables: [step.variable],
    keys: plateOf(step.variable),
    entries: step.tallies.flatMap(({ first, second, ...where }) =>
      (isBeta
        ? [
            [ZERO, first],
            [ONE, second],
          ]
        : [[first, second]]
      ).map((args): Entry => ({ ...where, method: "tally", args })),
    ),
    sizes: isBeta ? [number(2)] : [],
    redraws: [step],
  };
}

/** The count step and the draw of weights that only labels depend on, if these are such. */
export function plainWeightsSteps(
  weights: Variable,
  earlier: readonly Step[],
): [CountStep, WeightsStep] | undefined {
  const draw = earlier.find(
    (step): step is WeightsStep =>
      step.kind === "weights" && step.variable === weights && !step.isTilted,
  );
  const count = earlier.find(
    (step): step is CountStep => step.kind === "count" && step.counts === draw?.counts,
  );
  return count && draw?.integratesOut.length === 0 ? [count, draw] : undefined;
}

function weightsGroup([count, draw]: [CountStep, WeightsStep]): Group | undefined {
  const { variable, priors } = draw;
  const categories = variable.axes.at(-1) as Dimension;
  if (categories.kind !== "finite" || priors.some(({ family }) => family !== DIRICHLET))
    return undefined;
  const masses = priors.map(({ binders, guard, value, args }): Entry => {
    const [slot] = value.binders;
    return {
      binders: [...binders, slot],
      guard,
      key: binders.map(at),
      method: "tally",
      args: [at(slot), elementOf(args.mass, [at(slot)])],
    };
  });
  const counts = count.tallies.map(({ binders, guard, cell, count: times }): Entry => ({
    binders,
    guard,
    key: cell.slice(0, -1),
    method: "tally",
    args: [cell.at(-1) as Term, times],
  }));
  return {
    family: "CountClusters",
    wording: draw.pair as string,
    variables: [variable],
    keys: plateOf(variable),
    entries: [...masses, ...counts],
    sizes: [sizeOf(categories)],
    redraws: [count, draw],
  };
}

/** What a precision matrix is, as a multiple of the precision that a matrix variable stands for. */
function multipleOf(precision: Term, variable: Variable): Term | undefined {
  const isInverted = isCall(precision, "inverse");
  const matrix = isInverted ? precision.args[0] : precision;
  if (matrix.kind !== "array") return undefined;
  const form = matrixPowerOf({ binders: matrix.bound, body: matrix.args[0] }, variable);
  return form && raise(form.coefficient, isInverted ? -1 : 1);
}

function coefficientsOf(members: readonly BlockMember[]): Term {
  const axes = members.map(coordinateDimensionsOf);
  return total(axes.map((own) => own.map(sizeOf).reduce(multiply, ONE)));
}

function coordinateOf(members: readonly BlockMember[], { variable, args }: Read): Term {
  const position = members.findIndex((member) => member.variable === variable);
  const own = variable.axes.reduce(
    (offset, axis, index) =>
      members[position].keyAxes.includes(index)
        ? offset
        : add(isNumber(offset, 0) ? ZERO : multiply(offset, sizeOf(axis)), args[index]),
    ZERO,
  );
  return add(coefficientsOf(members.slice(0, position)), own);
}

/** An observation with the cluster's own scale, of which its precision is a power, taken out. */
function entryOf(
  observation: Observation,
  members: readonly BlockMember[],
  scale?: ScaleStep,
): Entry | undefined {
  const { binders, guard, key, intercept } = observation;
  const [component] = intercept.binders;
  // Under a matrix scale the block is a plain location: all responses share one regressor.
  const slopes = observation.slopes.map((slope) =>
    scale?.kind === "wishart"
      ? { ...slope, args: [ZERO, slope.value] }
      : {
          binders: [...intercept.binders, ...slope.binders],
          guard: slope.guard,
          args: [coordinateOf(members, slope.read), slope.value, ...intercept.binders.map(at)],
        },
  );
  const where = { binders, guard, key, slopes };
  if (scale?.kind === "wishart") {
    const weight = multipleOf(observation.precision, scale.variable);
    return weight && { ...where, method: "observeJointly", args: [array(intercept), weight] };
  }
  const precision = rewriter((term) =>
    term.kind === "read" && term.variable === scale?.variable ? ONE : undefined,
  )(observation.precision);
  if (!component) return { ...where, method: "observe", args: [intercept.body, precision] };
  const args = [array(intercept), precision, sizeOf(component.dimension)];
  return { ...where, method: "observeVector", args };
}

/** The tallies of a scale that its observations do not stand for. `covers` picks those that they do. */
function otherTallies(scale: ScaleStep, covers: (term: Term) => boolean): Entry[] {
  const tallies =
    scale.kind === "scalar"
      ? scale.tallies
      : scale.tallies.map((tally) => ({ ...tally, second: array(tally.second) }));
  return tallies
    .filter(({ key, second }) => ![...key, second].some(covers))
    .map(({ first, second, ...where }) => ({
      ...where,
      method: scale.kind === "scalar" ? "tally" : "tallyMatrix",
      args: [first, second],
    }));
}

function normalGroup(
  observations: readonly Observation[],
  others: readonly Entry[],
  scale?: ScaleStep,
  block?: NormalStep,
): Group | undefined {
  const members = block?.members ?? [];
  const entries = observations.map((observation) => entryOf(observation, members, scale));
  if (!entries.every((entry) => entry !== undefined)) return undefined;
  const redraws = [scale ?? [], block ?? []].flat();
  const sizes =
    scale?.kind === "wishart"
      ? [block ? ONE : ZERO, sizeOf(scale.variable.axes.at(-1) as Dimension)]
      : [coefficientsOf(members), scale ? ONE : ZERO];
  return {
    family: "NormalClusters",
    wording: scale?.pair ?? "normal, given the variance",
    variables: redraws.flatMap(({ writes }) => writes),
    keys: scale ? plateOf(scale.variable) : keyDimensionsOf(members[0]),
    entries: [...entries, ...others],
    sizes,
    redraws,
  };
}

function jointGroup(scale: ScaleStep, block: NormalStep): Group | undefined {
  const readsBlock = (term: Term): boolean => mentions(term, block.writes);
  const seconds = scale.tallies.map(({ second }) => ("body" in second ? second.body : second));
  // The block's observations leave out the cases of a child that read the scale alone.
  if (subterms(seconds).some((term) => term.kind === "if" && readsBlock(term))) return undefined;
  return normalGroup(block.observations, otherTallies(scale, readsBlock), scale, block);
}

/** A matrix alone is a regression on nothing. Its tallies have lost the deviations that it needs. */
function matrixGroup(graph: Graph, scale: WishartStep, labels: Variable): Group | undefined {
  const { variable } = scale;
  const isLabelled = (term: Term): boolean => term.variables.has(labels);
  const observations: Observation[] = [];
  for (const whole of blanketOf(graph, [variable])) {
    for (const factor of casesOf(whole, [variable]) ?? []) {
      const key = keysOf(factor, variable) as Term[];
      if (!key.some(isLabelled)) continue;
      const wrapped = factor.family === NORMAL_VECTOR ? gaussianFormOf(factor) : undefined;
      if (!wrapped) return undefined;
      const form = unwrapped(wrapped, variable);
      const { binders, guard } = factor;
      const precision = precisionOf(form);
      observations.push({ binders, guard, key, intercept: form.deviation, slopes: [], precision });
    }
  }
  return normalGroup(observations, otherTallies(scale, isLabelled), scale);
}

/** The group of one of a mixture's `parameters`, if its planned step is a plain conjugate draw. */
export function groupOf(
  graph: Graph,
  parameter: Variable,
  parameters: readonly Variable[],
  labels: Variable,
  earlier: readonly Step[],
): Group | undefined {
  if (parameter.domain === "weights") {
    const steps = plainWeightsSteps(parameter, earlier);
    return steps && weightsGroup(steps);
  }
  const blocks = earlier.filter((step) => step.kind === "normal").filter(isUnrestricted);
  const blockOf = (variable: Variable): NormalStep | undefined =>
    blocks.find(({ writes }) => writes.includes(variable));
  const scale = earlier
    .filter((step) => step.kind === "scalar" || step.kind === "wishart")
    .filter((step) => isUnrestricted(step) && parameters.includes(step.variable))
    .find(({ variable, collapses }) =>
      [variable, ...(collapses?.writes ?? [])].includes(parameter),
    );
  const block = blockOf(scale?.collapses?.writes[0] ?? parameter);
  if (!scale) return block && normalGroup(block.observations, [], undefined, block);
  if (scale.collapses) return block && jointGroup(scale, block);
  return scale.kind === "scalar" ? scalarGroup(scale) : matrixGroup(graph, scale, labels);
}
