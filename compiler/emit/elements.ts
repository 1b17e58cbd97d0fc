// How the elements of an unbounded set are made.
import { DIRICHLET } from "../distributions/structured.js";
import { type Factor, type GraphNode, isOnSet } from "../graph/graph.js";
import { isAtomOf, requirementsOn } from "../plan/rules/parameters/rejected.js";
import { ONE, add, all, any, at, equal, not } from "../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Variable,
  isCall,
  isNumber,
  newBinder,
  setOf,
} from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import type { Code } from "./code.js";
import { offsetOf } from "../graph/layout.js";
import { growFunctionName } from "./prior-draws.js";
import { writeGroup } from "./recursions.js";
import { type Unit } from "./unit.js";
import { writeNode, writeRequirements } from "./simulate.js";

function bindersOn(node: GraphNode, set: Dimension): Binder[] {
  return node.binders.filter(({ dimension }) => setOf(dimension) === set);
}

/** Gives each vector of weights that exists already a slot for the new element, out of its rest. */
function writeSplit(code: Code, factor: Factor, set: Dimension, element: Binder): void {
  const { unit } = code;
  const weights = factor.variable as Variable;
  const isOld = bindersOn(factor, set).map((binder) => not(equal(at(binder), at(element))));
  code.loop(
    { binders: factor.binders, guard: all(factor.guard, ...isOld) },
    () => {
      const { mass, concentration } = factor.args;
      const masses =
        factor.family === DIRICHLET
          ? [at(element), add(at(element), ONE)].map((slot) => elementOf(mass, [slot]))
          : [ONE, concentration.body];
      const args = code.list(
        offsetOf(weights, [...factor.binders.map(at), at(element)]),
        ...masses,
      );
      code.line(
        `${unit.use("splitWeight")}(random, ${unit.identifier(weights)}, ${unit.logIdentifier(weights)}, ${args});`,
      );
      code.wrote(weights);
    },
    [weights],
  );
}

/** A node where the last of these binders is the first of them to stand at the new element. */
function borderOf(node: GraphNode, binders: readonly Binder[], element: Binder): GraphNode {
  const isNew = binders.map((binder) => equal(at(binder), at(element)));
  return { ...node, guard: all(...isNew.slice(0, -1).map(not), ...isNew.slice(-1), node.guard) };
}

/** Draws, of the nodes on a set that `include` picks, whatever belongs to one new element. */
function writeElement(
  code: Code,
  set: Dimension,
  element: Binder,
  include: (node: GraphNode) => boolean,
): void {
  for (const group of code.unit.graph.order) {
    const nodes = group.nodes.filter((node) => isOnSet(node, set) && include(node));
    for (const node of nodes) {
      if (node.kind === "factor" && node.variable?.axes.at(-1) === set.twin)
        writeSplit(code, node, set, element);
    }
    const fresh = nodes.flatMap((node) => {
      const own = bindersOn(node, set);
      // A square array gains a row and a column, which are found without a pass over the rest.
      if (!group.along && own.length > 1 && own.every(({ dimension }) => dimension === set))
        return own.map((_, axis) => borderOf(node, own.slice(0, axis + 1), element));
      // In a recursion over the slots, the rest changes along with the new element.
      const isNew = own.map((binder) =>
        binder.dimension === set ? equal(at(binder), at(element)) : ONE,
      );
      return { ...node, guard: all(any(...isNew), node.guard) };
    });
    writeGroup(
      code,
      { ...group, nodes: fresh.filter(({ guard }) => !isNumber(guard, 0)) },
      "anything",
      (node) => writeNode(code, node),
    );
  }
}

export function drawElementFunction(unit: Unit, set: Dimension): string {
  const doc = `Draws the parameters of one element of ${set.name} from their prior.`;
  return unit.named(set, "draw element", () => {
    const parameter = unit.names.local("element", () => false);
    const signature = {
      name: unit.names.claim("drawElementOf", set.name),
      doc,
      parameters: { [parameter]: "number" },
    };
    return unit.addFunction(signature, (code) => {
      const element = newBinder(set);
      code.bindToName(element, parameter);
      writeElement(code, set, element, (node) => isAtomOf(node, set));
    });
  });
}

/** The function that draws one element's parameters and says if they meet the set's requirements. */
export function proposeFunction(unit: Unit, set: Dimension): string {
  const doc = `Draws the last element of ${set.name} from its prior, and tests it.`;
  return unit.named(set, "propose", () =>
    unit.addFunction(
      { name: unit.names.claim("propose", set.name), doc, returns: "boolean" },
      (code) => {
        const element = newBinder(set, "newest");
        code.bind(element, `${unit.setIdentifier(set)}.count - 1`);
        code.line(`${drawElementFunction(unit, set)}(${code.number(at(element))});`);
        const own = requirementsOn(unit.graph, set).map((factor) => {
          const [binder] = bindersOn(factor, set);
          code.bind(binder, element);
          const { body } = factor.value;
          const isAmongRejected =
            isCall(body, "==") && isCall(body.args[1].args[1] ?? body, "firstRejected");
          const value = { binders: [], body: isAmongRejected ? body.args[0] : body };
          return { ...factor, value, binders: factor.binders.filter((other) => other !== binder) };
        });
        writeRequirements(code, own);
      },
    ),
  );
}

export function addGrowFunction(unit: Unit, set: Dimension): void {
  const doc = `Makes one more element of ${set.name}, from its prior given those that exist.`;
  unit.addFunction({ name: growFunctionName(unit, set), doc }, (code) => {
    const element = newBinder(set, "newest");
    code.bind(element, `${unit.setIdentifier(set)}.add()`);
    const isRestricted = requirementsOn(unit.graph, set).length > 0;
    if (isRestricted)
      code.line(
        `for (let value = 0; prior.rejects(${proposeFunction(unit, set)}(), value); ) value++;`,
      );
    writeElement(code, set, element, (node) => !(isRestricted && isAtomOf(node, set)));
  });
}
