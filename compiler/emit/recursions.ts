import type { Assignment, GraphNode, NodeGroup } from "../graph/graph.js";
import { listOf } from "../messages/index.js";
import { at } from "../term/algebra.js";
import type { Variable } from "../term/term.js";
import type { Code } from "./code.js";
import type { Writes } from "./scopes.js";
import type { Unit } from "./unit.js";

/** Writes a group's nodes: each in loops of its own, or all inside one loop if they interleave. */
export function writeGroup(
  code: Code,
  { nodes, along }: NodeGroup,
  writes: Writes,
  write: (node: GraphNode) => void,
): void {
  const ownBinder = (node: GraphNode): GraphNode["binders"][number] | undefined =>
    node.binders.find(({ dimension }) => dimension === along);
  const shared = nodes.length > 0 ? ownBinder(nodes[nodes.length - 1]) : undefined;
  code.each(
    shared ? [shared] : [],
    () => {
      for (const node of nodes) {
        const own = ownBinder(node);
        if (own && shared && own !== shared) code.bind(own, shared);
        code.loop(
          { binders: node.binders.filter((binder) => binder !== own), guard: node.guard },
          () => write(node),
          writes,
        );
      }
    },
    writes,
  );
}

export function writeAssignment(code: Code, { variable, binders, value }: Assignment): void {
  code.assign(variable, binders.map(at), code.number(value));
}

/** The function that recomputes the stored recursions among these variables, if there are any. */
export function refreshFunction(unit: Unit, variables: readonly Variable[]): string | undefined {
  const recursions = [...new Set(unit.graph.assignments.map(({ variable }) => variable))].filter(
    (variable) => variables.includes(variable),
  );
  if (recursions.length === 0) return undefined;
  const names = recursions.map(({ name }) => name);
  return unit.named(names.join(), "refresh", () =>
    // It also runs outside sweeps, where nothing tells the tables that the data have changed.
    unit.tables.using("none", () =>
      unit.addFunction(
        {
          name: unit.names.claim("refresh", ...names),
          doc: `Runs the recursion of ${listOf(names)}.`,
        },
        (code) => {
          for (const group of unit.graph.order) {
            const nodes = group.nodes.filter(
              (node) => node.kind === "assignment" && recursions.includes(node.variable),
            );
            writeGroup(code, { ...group, nodes }, recursions, (node) =>
              writeAssignment(code, node as Assignment),
            );
          }
        },
      ),
    ),
  );
}

export function callRefresh(code: Code, variables: readonly Variable[]): void {
  const refresh = refreshFunction(code.unit, variables);
  if (!refresh) return;
  code.line(`${refresh}();`);
  code.wrote(...variables.filter(({ role }) => role === "recursion"));
}
