import type { Context } from "../../context.js";
import { Dirichlet } from "../../distributions/index.js";
import { logRising } from "../../math/index.js";
import { Scratch } from "../../math/scratch.js";
import { numericalFailure } from "../errors.js";
import { relaxWeights } from "../parameters/conjugate/relaxation.js";
import { SeenSticks } from "./sticks.js";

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
