import { interceptOf, slopesOf } from "../../../analyse/affine.js";
import { powerFormOf } from "../../../analyse/power.js";
import { POSITIVE } from "../../../distributions/family.js";
import {
  CATEGORICAL,
  DIRICHLET,
  collapsedFamily,
  nameOf,
} from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, priorsOf, termsOf, variablesOf } from "../../../graph/graph.js";
import { ONE, ZERO, all, at, call, multiply, randomCall, read } from "../../../term/algebra.js";
import { rangeOf } from "../../../term/range.js";
import { type Read, type Term, type Variable, isBinder, isNumber } from "../../../term/term.js";
import { elementOf, mentions, readsIn } from "../../../term/traverse.js";
import { type Planning, Refusal, conjugateBlanket, readsOf } from "../../planning.js";
import type { CountStep, CountTally, Step, WeightsStep } from "../../step.js";
import { byOutcome } from "../parameters/conjugate.js";
import { OF_FAILED_JUMPS, keptTally, tiltsOn, withFailedJumps } from "./failed-jumps.js";
import { blocksOf, genericStep } from "../generic.js";

/** The weights that are conjugate to their counts, each with its table of counts. */
type Counted = ReadonlyMap<Variable, Variable>;

export function outcomeTally(
  factor: Factor,
  weights: Variable,
  others: readonly Variable[],
): CountTally | undefined {
  const outcome = factor.args.outcome.body;
  const [cell, ...more] = readsIn([outcome], weights);
  const form = cell && more.length === 0 ? powerFormOf(outcome, weights) : undefined;
  const isPlain =
    form?.power === 1 && [...cell.free].every((binder) => factor.binders.includes(binder));
  if (
    !isPlain ||
    [form.coefficient, factor.guard, ...cell.args].some((term) => mentions(term, others))
  )
    return undefined;
  return { binders: factor.binders, guard: factor.guard, cell: cell.args, count: ONE };
}

/** The tables that a child's customers sit at, as far as the parent's share of the mass laid them. */
function tableTally(factor: Factor, weights: Variable, counted: Counted): CountTally | undefined {
  const childCounts = counted.get(factor.variable as Variable);
  const [slot] = factor.value.binders;
  const mass = elementOf(factor.args.mass, [at(slot)]);
  const [slope, ...more] = slopesOf(mass, [weights]) ?? [];
  const others = [...counted.keys()].filter((other) => other !== weights);
  if (!childCounts || !slope || more.length > 0 || mentions(mass, others)) return undefined;
  // Only then is the total mass, and so the child's normaliser, free of the parent.
  const isProportional =
    slope.binders.length === 0 &&
    isNumber(slope.guard, 1) &&
    isBinder(slope.read.args.at(-1) as Term, slot) &&
    slope.read.variable.axes.at(-1)?.size?.key === slot.dimension.size?.key &&
    [slope.value, ...slope.read.args.slice(0, -1)].every((term) => !term.free.has(slot));
  if (!isProportional || !isSumOfPositives(mass, weights)) return undefined;
  const customers = read(childCounts, factor.value.body.args);
  return {
    binders: [...factor.binders, slot],
    guard: all(factor.guard, call(">", customers, ZERO)),
    cell: slope.read.args,
    count: randomCall("drawTables", customers, mass, multiply(slope.value, slope.read)),
  };
}

/** Tables can be shared out among the parts of a mass only if no part is negative. */
function isSumOfPositives(mass: Term, weights: Variable): boolean {
  const [slope] = slopesOf(mass, [weights]) ?? [];
  return rangeOf(slope.value).low >= 0 && rangeOf(interceptOf(mass, [weights])).low >= 0;
}

function talliesOf(graph: Graph, weights: Variable, counted: Counted): CountTally[] | Refusal {
  const blanket = conjugateBlanket(graph, [weights], (factor) =>
    keptTally(factor, weights) ? factor : byOutcome(factor),
  );
  if (blanket instanceof Refusal) return blanket;
  if (blanket.isConstrained) return new Refusal("a requirement restricts it");
  const tallies: CountTally[] = [];
  for (const factor of blanket.cases) {
    const isOwn = factor.variable === weights;
    if (isOwn && !Object.values(factor.args).some(({ body }) => body.variables.has(weights)))
      continue;
    let tally = keptTally(factor, weights);
    if (tally instanceof Refusal) return tally;
    if (factor.args.outcome && factor.family === CATEGORICAL)
      tally = outcomeTally(factor, weights, [...counted.keys()]);
    else if (factor.family === DIRICHLET && !isOwn) tally = tableTally(factor, weights, counted);
    if (!tally)
      return new Refusal(
        `${nameOf(factor)} does not use it simply as probabilities or as a share of a mass`,
      );
    tallies.push(tally);
  }
  return tallies;
}

/** A parent is conjugate only while its children are, so candidates drop out until none does. */
function findCounted(
  graph: Graph,
  candidates: readonly Variable[],
  reasons: Map<Variable, string>,
): Counted {
  const counted = new Map<Variable, Variable>(
    candidates.map((weights) => [
      weights,
      {
        ...weights,
        name: `${weights.name} counts`,
        role: "auxiliary",
        domain: "real",
        range: POSITIVE,
      },
    ]),
  );
  for (let before = -1; before !== counted.size;) {
    before = counted.size;
    for (const weights of counted.keys()) {
      const tallies = talliesOf(graph, weights, counted);
      if (!(tallies instanceof Refusal)) continue;
      reasons.set(weights, tallies.reason);
      counted.delete(weights);
    }
  }
  return counted;
}

class Hierarchy {
  constructor(
    private readonly graph: Graph,
    private readonly counted: Counted,
  ) {}

  parentsOf(weights: Variable): Variable[] {
    const inputs = priorsOf(this.graph, weights).flatMap((prior) => [...variablesOf(prior)]);
    return inputs.filter((input) => input !== weights && this.counted.has(input));
  }

  depthOf(weights: Variable): number {
    return Math.max(-1, ...this.parentsOf(weights).map((parent) => this.depthOf(parent))) + 1;
  }

  descendantsOf(weights: Variable): Variable[] {
    const children = [...this.counted.keys()].filter((child) =>
      this.parentsOf(child).includes(weights),
    );
    return [...new Set(children.flatMap((child) => [child, ...this.descendantsOf(child)]))];
  }

  /** The deepest level of weights in whose prior a variable stands, if it meets weights nowhere else. */
  levelOf(variable: Variable): number | undefined {
    if (variable.domain !== "real" || variable.axes.some(({ kind }) => kind === "rows"))
      return undefined;
    const weights = [...this.counted.keys()];
    const meetings = blanketOf(this.graph, [variable]).filter((factor) =>
      termsOf(factor).some((term) => mentions(term, weights)),
    );
    if (
      meetings.length === 0 ||
      meetings.some((factor) => !this.counted.has(factor.variable as Variable))
    )
      return undefined;
    return Math.max(...meetings.map((factor) => this.depthOf(factor.variable as Variable)));
  }

  countStep(weights: Variable): CountStep {
    const counts = this.counted.get(weights) as Variable;
    const tallies = talliesOf(this.graph, weights, this.counted) as CountTally[];
    const terms = tallies.flatMap(({ guard, cell, count }) => [guard, ...cell, count]);
    const below = this.descendantsOf(weights);
    return {
      kind: "count",
      subjects: [`counts of ${weights.name}`],
      kernel: below.length > 0 ? "table counts of the Chinese restaurant franchise" : "counting",
      reads: [...new Set(terms.flatMap((term) => [...term.variables]))].filter(
        ({ role }) => role !== "recursion",
      ),
      writes: [counts],
      integratesOut: below,
      audited: false,
      counts,
      tallies,
    };
  }

  hyperparameterStep(block: readonly Variable[], depth: number): Step {
    const collapsed: Variable[] = [];
    const blanket = blanketOf(this.graph, block).map((factor) => {
      const weights = factor.variable as Variable;
      const counts = this.counted.get(weights);
      if (!counts || this.depthOf(weights) !== depth) return factor;
      collapsed.push(weights, ...this.descendantsOf(weights));
      const body = read(counts, (factor.value.body as Read).args);
      return {
        ...factor,
        family:
          tiltsOn(this.graph, weights).length > 0
            ? OF_FAILED_JUMPS
            : collapsedFamily(factor.family),
        value: { ...factor.value, body },
      };
    });
    const step = genericStep(this.graph, block, "a concentration has no conjugate prior", blanket);
    return { ...step, integratesOut: [...new Set(collapsed)], audited: false };
  }

  drawStep(weights: Variable): WeightsStep {
    const counts = this.counted.get(weights) as Variable;
    const priors = priorsOf(this.graph, weights);
    const below = this.descendantsOf(weights);
    const isOrdered = priors.some(({ family }) => family.name === "Sticks");
    const isTilted = tiltsOn(this.graph, weights).length > 0;
    return {
      kind: "weights",
      subjects: [weights.name],
      kernel: isOrdered ? "Gibbs draw of each stick from a beta" : "Gibbs draw from a Dirichlet",
      pair: `Dirichlet with ${below.length > 0 ? "table counts" : "Categorical"}`,
      reads: [counts, ...readsOf(this.graph, priors).filter((input) => input !== weights)],
      writes: [weights],
      integratesOut: below,
      audited: below.length === 0 && !isTilted,
      isTilted,
      variable: weights,
      counts,
      priors,
    };
  }
}

/**
 * Steps for all conjugate weights and the parameters of their masses. Counts go up the hierarchy
 * with the weights integrated out, and the weights are then drawn from the top down.
 */
export function weightsSteps(
  { graph, off }: Planning,
  open: readonly Variable[],
  reasons: Map<Variable, string>,
): Step[] {
  if (off.has("dirichlet")) return [];
  const counted = findCounted(
    graph,
    open.filter(
      (one) =>
        one.domain === "weights" && !(off.has("failed-jumps") && tiltsOn(graph, one).length > 0),
    ),
    reasons,
  );
  const hierarchy = new Hierarchy(graph, counted);
  const levels: Variable[][] = [];
  for (const weights of counted.keys()) (levels[hierarchy.depthOf(weights)] ??= []).push(weights);
  const upward = levels.map((level, depth) => [
    ...level.map((weights) => withFailedJumps(graph, weights, hierarchy.countStep(weights))),
    ...blocksOf(
      graph,
      open.filter((variable) => hierarchy.levelOf(variable) === depth),
    ).map((block) => hierarchy.hyperparameterStep(block, depth)),
  ]);
  return [
    ...upward.reverse().flat(),
    ...levels.flat().map((weights) => hierarchy.drawStep(weights)),
  ];
}
