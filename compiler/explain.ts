import type { LabelSetDescription, ModelDescription } from "../runtime/description.js";
import type { Explanation } from "./api.js";
import { listOf } from "./messages/index.js";
import { Refusal } from "./plan/planning.js";
import type { Learning } from "./plan/rules/methods/learning.js";
import { searchNote } from "./plan/rules/methods/search.js";
import type { Plan } from "./plan/step.js";
import { integratedNames } from "./plan/wording.js";
import type { Variable } from "./term/term.js";

function noteOn({
  name,
  unbounded,
  exchangeable,
  labels,
  parameters,
}: LabelSetDescription): string {
  const paths = listOf(labels.map((label) => label.name));
  if (unbounded) {
    const kept = exchangeable
      ? "only the elements in use are kept"
      : "its order matters, so the elements up to the last in use are kept";
    return `${name} is unbounded and never truncated: ${kept}, the rest are integrated out, and more are made when ${paths} can reach them.`;
  }
  if (!exchangeable)
    return `The labels of ${paths} are not exchangeable, so they keep their numbers.`;
  const order =
    parameters.length > 0 ? `, and numbered by the posterior mean of ${parameters[0]}` : "";
  return `The labels of ${paths} are exchangeable, so they are aligned across draws and chains${order}.`;
}

function learningNote(learning: Learning | Refusal): string {
  if (learning instanceof Refusal)
    return `With --method smc: a population of draws, moved by the sweep. Particle learning does not apply, since ${learning.reason}.`;
  const { variable, draw, groups, carried } = learning;
  const names = (variables: Variable[]): string => listOf(variables.map(({ name }) => name));
  const integrated = names([draw.variable, ...groups.flatMap(({ variables }) => variables)]);
  const refreshed = carried.length > 0 ? `, and ${names(carried)} drawn from counts` : "";
  return `With --method smc: particle learning of ${variable.name}, with ${integrated} integrated out${refreshed}. If a cell is missing, a population of draws, moved by the sweep.`;
}

export function explain(
  { graph, steps, learning, search }: Plan,
  description: ModelDescription,
): Explanation {
  return {
    model: description.name,
    notes: [
      ...graph.notes,
      ...description.labelSets.map(noteOn),
      ...(learning ? [learningNote(learning)] : []),
      ...(search ? [searchNote(search)] : []),
    ],
    steps: steps.map((step) => ({
      variables: step.subjects,
      kernel: step.kernel,
      conjugate_pair: step.pair ?? null,
      reason: step.reason ?? null,
      integrated_out: integratedNames(step),
    })),
  };
}
