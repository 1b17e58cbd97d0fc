import type { LearningProgram } from "../learning/particle-learner.js";
import { logAddExp } from "../../math/index.js";
import type { Axis } from "../../state/axes.js";
import type { Store } from "../../state/store.js";

/**
 * The log density of each row after those that `labels` (from 1) cover, given those rows and their
 * labels alone: a mixture of the clusters' predictive densities and the prior's.
 */
export function heldOutDensities(
  store: Store,
  program: LearningProgram,
  labels: ArrayLike<number>,
): number[] {
  const { groups } = program;
  const set = store.drawn.get(program.variable)?.labelsOf as Axis;
  const count = set.count + Number(store.sets.length > 0);
  const [weights, scores] = [new Float64Array(count), new Float64Array(count)];
  program.masses(0, weights);
  program.tabulate();
  for (const group of groups) {
    group.start();
    for (let k = 0; k < count; k++) group.empty(k);
  }
  for (let row = store.rows.lag; row < labels.length; row++) {
    weights[labels[row] - 1]++;
    for (const group of groups) group.add(labels[row] - 1, row);
  }
  const logTotal = Math.log(weights.reduce((sum, weight) => sum + weight));
  return Array.from({ length: store.rows.count - labels.length }, (_, later) => {
    const row = labels.length + later;
    let logConstant = program.logCarrier(row) - logTotal;
    scores.fill(0);
    for (const group of groups) {
      group.score(row, { count, own: -1, weights, scores }, 0);
      logConstant += group.logConstant(row);
    }
    return scores.reduce(
      (sum, score, k) => logAddExp(sum, logConstant + score + Math.log(weights[k])),
      -Infinity,
    );
  });
}
