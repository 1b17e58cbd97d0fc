import { DISTRIBUTIONS } from "../../../distributions/catalogue.js";
import { FLAT } from "../../../distributions/structured.js";
import { closureOf } from "../../../graph/components.js";
import { type Graph, type GraphNode, inputsOf, variablesOf } from "../../../graph/graph.js";
import { rangeOf } from "../../../term/range.js";
import { type Variable, isNumber } from "../../../term/term.js";
import type { Planning } from "../../planning.js";
import { movedBy } from "../../schedule.js";
import type { Step, StepBase } from "../../step.js";

export interface IdleStep extends StepBase {
  kind: "idle";
}

/** Whether a line draws one number, from a proper law whose arguments cannot be invalid. */
function isPlainDraw(node: GraphNode): boolean {
  if (node.kind !== "factor" || node.variable?.role !== "latent") return false;
  const { family, args, truncation, variable } = node;
  const isValid = ({ names, valid }: (typeof family.parameters)[number]): boolean =>
    names.every((name) => {
      if (!valid || !args[name]) return true;
      const { low, high } = rangeOf(args[name].body);
      return low >= valid.low && high <= valid.high;
    });
  return (
    family === DISTRIBUTIONS.get(family.name) &&
    family !== FLAT &&
    ["real", "binary"].includes(family.domain) &&
    family.parameters.every(isValid) &&
    // Nothing says of two random ends that they are in order.
    [truncation?.low, truncation?.high, args.low?.body, args.high?.body].every(
      (end) => !end || isNumber(end),
    ) &&
    variable.axes.every(({ kind }) => kind !== "unbounded") &&
    inputsOf(node).every((term) => [...term.variables].every(({ role }) => role === "latent"))
  );
}

/** The paths that no line links to anything but plain draws, with all that they are linked to. */
function idleVariables(graph: Graph): Variable[] {
  const nodes = [...graph.factors, ...graph.assignments];
  const nodesOf = (variable: Variable): GraphNode[] =>
    nodes.filter((node) => node.variable === variable || variablesOf(node).has(variable));
  const linked = (variable: Variable): Variable[] =>
    nodesOf(variable).flatMap((node) => [...variablesOf(node)]);
  const idle = graph.latents
    .filter(({ axes }) => axes.includes(graph.rows))
    .map((path) => [...closureOf([path], linked)])
    .filter((island) => island.flatMap(nodesOf).every(isPlainDraw))
    .flat();
  return graph.latents.filter((variable) => idle.includes(variable));
}

/**
 * A constant may switch a path out of a model. Its posterior is then its prior, along which any
 * kernel would crawl, so it is drawn afresh with its parameters.
 */
export function withIdlePaths({ graph, off }: Planning, steps: readonly Step[]): Step[] {
  const hasData = graph.factors.some(({ variable }) => variable && variable.role !== "latent");
  const idle = hasData && !off.has("idle-paths") ? idleVariables(graph) : [];
  const isIdle = (variable: Variable): boolean => idle.includes(variable);
  const replaced = steps.filter((step) => movedBy([step]).some(isIdle));
  if (idle.length === 0 || !movedBy(replaced).every(isIdle)) return [...steps];
  const step: IdleStep = {
    kind: "idle",
    subjects: idle.map(({ name }) => name),
    kernel: "a draw from the prior",
    reason: "nothing else in the model depends on them, or they on it",
    reads: [],
    writes: idle,
    integratesOut: [],
    audited: false,
  };
  return [...steps.filter((one) => !replaced.includes(one)), step];
}
