import type { Context } from "../../context.js";
import { Dirichlet } from "../../distributions/index.js";
import { logRising } from "../../math/index.js";
import type { Random } from "../../random.js";
import { Scratch } from "../../math/scratch.js";
import { numericalFailure } from "../../state/guards.js";
import { relaxWeights } from "../parameters/conjugate/relaxation.js";
import { SeenSticks } from "./sticks.js";

/** Until tables open about this rarely, a uniform for each customer is cheaper than skipping. */
const SEATED_ONE_BY_ONE = 8;

/** The probability of a sequence of labels with these counts, its Dirichlet weights integrated out. */
export function dirichletLogMarginal(
  counts: Float64Array,
  mass: Float64Array,
  size: number,
): number {
  let logMarginal = 0;
  let totalCount = 0;
  let totalMass = 0;
  for (let at = 0; at < size; at++) {
    if (!(mass[at] >= 0)) return -Infinity;
    if (counts[at] > 0) logMarginal += logRising(mass[at], counts[at]);
    totalCount += counts[at];
    totalMass += mass[at];
  }
  return totalMass > 0 ? logMarginal - logRising(totalMass, totalCount) : -Infinity;
}

/**
 * Seats customers in a Chinese restaurant with this mass, and counts the tables opened by the
 * `share` of it that comes from the parent (Teh, Jordan, Beal and Blei 2006). The rest, such as
 * stickiness, opens tables that tell nothing of the parent (Fox, Sudderth, Jordan and Willsky 2011).
 */
export function drawTables(random: Random, customers: number, mass: number, share: number): number {
  let tables = share === mass || random.uniform() * mass < share ? 1 : 0;
  let seated = 1;
  for (; seated < customers && seated < SEATED_ONE_BY_ONE * (1 + share); seated++) {
    if (random.uniform() * (mass + seated) < share) tables++;
  }
  // The chance only falls, so skip ahead as if it stayed, and thin the customer that is reached.
  for (; share > 0 && seated < customers; seated++) {
    const size = mass + seated;
    seated += Math.floor(Math.log(random.uniform()) / Math.log1p(-share / size));
    if (seated < customers && random.uniform() * (mass + seated) < size) tables++;
  }
  return tables;
}

/** The mean of `drawTables`. With it, the modes of the parent's weights are steps of EM. */
export function meanTables(customers: number, mass: number, share: number): number {
  let tables = 0;
  for (let seated = 0; seated < customers && share > 0; seated++) tables += share / (mass + seated);
  return tables;
}

/** Draws the vectors of one variable of weights, given their counts. */
export class WeightsPosterior {
  private readonly mass = new Scratch();

  constructor(
    private readonly context: Context,
    private readonly name: string,
  ) {}

  dirichlet(
    weights: Float64Array,
    logWeights: Float64Array,
    counts: Float64Array,
    offset: number,
    prior: Float64Array,
    size: number,
  ): void {
    const mass = this.mass.take(size);
    for (let at = 0; at < size; at++) mass[at] = counts[offset + at] + prior[at];
    this.draw(Dirichlet, weights, logWeights, offset, mass, size);
  }

  /** Sticks whose order matters. The last slot is the rest. */
  sticks(
    weights: Float64Array,
    logWeights: Float64Array,
    counts: Float64Array,
    offset: number,
    concentration: number,
    size: number,
  ): void {
    this.draw(
      SeenSticks,
      weights,
      logWeights,
      offset,
      this.massOfSticks(counts, offset, concentration, size),
      size,
    );
  }

  /** The weights of occupied elements, in no order, are Dirichlet (Pitman 1996). */
  unorderedSticks(
    weights: Float64Array,
    logWeights: Float64Array,
    counts: Float64Array,
    offset: number,
    concentration: number,
    size: number,
  ): void {
    this.draw(
      Dirichlet,
      weights,
      logWeights,
      offset,
      this.massOfSticks(counts, offset, concentration, size),
      size,
    );
  }

  private massOfSticks(
    counts: Float64Array,
    offset: number,
    concentration: number,
    size: number,
  ): Float64Array {
    const mass = this.mass.take(size);
    for (let at = 0; at < size - 1; at++) mass[at] = counts[offset + at];
    mass[size - 1] = concentration;
    return mass;
  }

  private draw(
    family: typeof Dirichlet,
    weights: Float64Array,
    logWeights: Float64Array,
    offset: number,
    mass: Float64Array,
    size: number,
  ): void {
    const { context } = this;
    if (context.modes) {
      // The mode of the log ratios. Weights are always integrated out, so they need no Jacobian.
      let total = 0;
      for (let at = 0; at < size; at++) total += mass[at];
      for (let at = 0; at < size; at++)
        logWeights[offset + at] = Math.log((weights[offset + at] = mass[at] / total));
      return context.modes.settle(family.logDensity(logWeights, offset, mass, size), NaN);
    }
    if (context.auditing) context.claimed -= family.logDensity(logWeights, offset, mass, size);
    const isRelaxed =
      context.relaxing &&
      family === Dirichlet &&
      relaxWeights(context.random, weights, logWeights, offset, mass, size);
    const { proposal } = context;
    if (
      !isRelaxed &&
      proposal.mode !== "score" &&
      !family.draw(context.random, weights, logWeights, offset, mass, size)
    )
      throw numericalFailure(this.name, "Gibbs step");
    if (proposal.mode !== "off")
      proposal.logDensity += family.logDensity(logWeights, offset, mass, size);
    if (context.auditing) context.claimed += family.logDensity(logWeights, offset, mass, size);
  }
}
