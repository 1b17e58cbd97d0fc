import { blanketOf } from "../graph/dependence.js";
import { type Graph, inputsOf, priorsOf } from "../graph/graph.js";
import { type Report, mistake } from "../mistakes.js";
import { lagBehind } from "../term/range.js";
import { type Term, type Variable, isCall } from "../term/term.js";
import { mentions, readsIn } from "../term/traverse.js";

type Model = Pick<Graph, "factors" | "assignments" | "latents" | "rows">;

/** Whether a term is `m + s * shocks[...]`, with the shocks in one place. */
function isShiftedAndScaled(term: Term, shocks: Variable): boolean {
  if (term.kind === "read") return term.variable === shocks;
  const [part, ...others] = term.args.filter((arg) => mentions(arg, [shocks]));
  const isLinear =
    isCall(term, "+", "-", "*", "negate") || (isCall(term, "/") && part === term.args[0]);
  return part !== undefined && others.length === 0 && isLinear && isShiftedAndScaled(part, shocks);
}

function isWhiteNoise(model: Model, variable: Variable): boolean {
  const isPlain = priorsOf(model, variable).every(
    (line) =>
      line.family.name === "Normal" &&
      !line.truncation &&
      inputsOf(line).every(({ variables }) => !variables.has(variable)),
  );
  return isPlain && variable.axes.length === 1 && variable.axes[0] === model.rows;
}

/**
 * Warns of a normal path in the non-centred form that gradient samplers prefer. Each of its shocks
 * reaches every later row, where the path drawn as such has a kernel that is linear in the rows.
 */
export function warnOfNonCentredPaths(model: Model, report: Report): void {
  for (const shocks of model.latents.filter((variable) => isWhiteNoise(model, variable))) {
    const readers = [...model.factors, ...model.assignments].filter((node) =>
      inputsOf(node).some((term) => mentions(term, [shocks])),
    );
    const lines = readers.filter((node) => node.kind === "assignment");
    const path = lines[0]?.variable;
    const general = lines.find(({ value }) => mentions(value, [path]));
    if (!general || lines.length < readers.length || blanketOf(model, [path]).length === 0)
      continue;
    const isOwnRow = readsIn([general.value], shocks).every(
      ({ args }) => lagBehind(args[0], general.binders[0])?.high === 0,
    );
    const isDrawable = lines.every(
      ({ variable, value }) => variable === path && isShiftedAndScaled(value, shocks),
    );
    if (isOwnRow && isDrawable && path.axes.length === 1)
      report.add(mistake(general.span, "shocksFeedRecursion", shocks.name, path.name), "warning");
  }
}
