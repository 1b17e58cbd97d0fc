import type { LabelSet } from "../analyse/label-sets.js";
import { isPathRequirement } from "../analyse/row-order.js";
import { BREAKS, CATEGORICAL, REQUIREMENT, nameOf } from "../distributions/structured.js";
import { ancestorsOf } from "../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type GraphNode,
  type NodeGroup,
  type SeriesNode,
  drawnWhere,
  priorsOf,
  rowBinderOf,
  seriesOf,
  statedLineOf,
} from "../graph/graph.js";
import { isRun, runOf } from "../graph/runs.js";
import { at, not, sizeOf } from "../term/algebra.js";
import { type Dimension, type Variable, isNumber, newBinder, setOf } from "../term/term.js";
import type { Code } from "./code.js";
import { quoted } from "./names.js";
import { PriorDrawWriter, growFunctionName, writeUnrounded } from "./prior-draws.js";
import { writeAssignment, writeGroup } from "./recursions.js";
import { oneByOneStarts } from "./steps/chains/redraws.js";
import { keyedStartOf } from "./steps/chains/keyed.js";
import type { Unit } from "./unit.js";

export function writeNode(code: Code, node: GraphNode): void {
  if (node.kind === "assignment") return writeAssignment(code, node);
  const { graph } = code.unit;
  const stated = statedLineOf(graph, node);
  new PriorDrawWriter(code, stated ?? node).write();
  // The data come from the model's own line, and the plan's latent value only follows them.
  if (stated) writeUnrounded(code, node, seriesOf(graph, node) as SeriesNode);
}

export function writeRequirements(code: Code, requirements: readonly Factor[]): void {
  for (const { binders, value } of requirements) {
    code.loop({ binders, guard: not(value.body) }, () => code.line("return false;"));
  }
  code.line("return true;");
}

function requirementsIn({ factors }: Graph): Factor[] {
  return factors.filter(({ family }) => family === REQUIREMENT);
}

export function requirementsFunction(
  unit: Unit,
  requirements: readonly Factor[] = requirementsIn(unit.graph),
): string {
  return unit.named(unit, `${requirements.length} requirements`, () =>
    unit.addFunction(
      {
        name: unit.names.claim("requirementsHold"),
        doc: "Whether every requirement holds.",
        returns: "boolean",
      },
      (code) => writeRequirements(code, requirements),
    ),
  );
}

function writeUnlessHeld(code: Code, node: GraphNode): void {
  if (node.kind === "assignment") return writeNode(code, node);
  code.block(`if (!held.has(${quoted(nameOf(node))}))`, () => writeNode(code, node));
  const series = seriesOf(code.unit.graph, node);
  if (!series?.exact) return;
  code.block("else", () => writeUnrounded(code, node, series));
}

/** How a path of labels is dealt out to the rows, if it can be. */
function dealtKindOf(graph: Graph, path: Variable): "breaks" | "recurring" | undefined {
  const { role, labelsOf, axes } = path;
  if (role !== "latent" || !labelsOf || axes.length !== 1 || axes[0] !== graph.rows)
    return undefined;
  if (!isNumber(drawnWhere(graph, path, [at(newBinder(graph.rows))]), 1)) return undefined;
  if (isRun(graph, path) || runOf(graph, path)) return undefined;
  const families = priorsOf(graph, path).map(({ family }) => family);
  if (families.includes(BREAKS)) return "breaks";
  return families.every((family) => family === CATEGORICAL) ? "recurring" : undefined;
}

/** Draws these groups, parents first, until every one of these requirements holds. */
function writeRestricted(
  code: Code,
  groups: readonly NodeGroup[],
  requirements: readonly Factor[],
  { begin, draw }: { begin(): void; draw(node: GraphNode): void },
): void {
  const { unit } = code;
  const write = (some: readonly NodeGroup[]): void =>
    some.forEach((group) => writeGroup(code, group, "anything", draw));
  const required = requirements.flatMap(({ value }) => [...value.body.variables]);
  const behind = ancestorsOf(unit.graph, required);
  const isBehind = ({ nodes }: NodeGroup): boolean =>
    nodes.some(({ variable }) => variable && behind.has(variable));
  // Labels need all of their set, so where any is restricted the order stays as it is.
  const restricted = [...behind].some(({ labelsOf }) => labelsOf?.twin)
    ? groups.slice(0, groups.findLastIndex(isBehind) + 1)
    : groups.filter(isBehind);
  if (restricted.length === 0) begin();
  else {
    const failures = code.variable("failures", "0");
    const attempt = (): void => {
      begin();
      write(restricted);
      for (const variable of new Set(required)) {
        const { role, domain, axes } = variable;
        if (
          role === "latent" &&
          domain === "real" &&
          axes.length === 1 &&
          axes[0].kind === "finite"
        )
          code.line(`prior.arrange(${unit.identifier(variable)});`);
        const kind = dealtKindOf(unit.graph, variable);
        if (!kind || !restricted.some(({ nodes }) => nodes.some(rowBinderOf))) continue;
        const labels = code.number(sizeOf(variable.labelsOf as Dimension));
        const deal = `prior.deal(store.rows, ${unit.identifier(variable)}, ${labels}, ${quoted(kind)});`;
        code.line(`if (!held.has(${quoted(variable.name)})) ${deal}`);
      }
    };
    code.block("do", attempt, "anything");
    code.line(
      `while (prior.rejects(${requirementsFunction(unit, requirements)}(), ${failures}++));`,
    );
  }
  write(groups.filter((group) => !restricted.includes(group)));
}

function unboundedSets({ plan }: Unit): LabelSet[] {
  return plan.sets.filter(({ dimension }) => dimension.twin);
}

function emptying(unit: Unit, dimension: Dimension): string {
  const set = unit.setIdentifier(dimension);
  return `${set}.resize(${set}.minimum);`;
}

export function addSimulateFunction(unit: Unit): void {
  const { graph } = unit;
  const doc = "Draws from the model, parents first, all that is not held.";
  unit.addFunction(
    { name: "simulate", doc, parameters: { held: "ReadonlySet<string>" } },
    (code) => {
      const begin = (): void => {
        for (const { dimension, labels } of unboundedSets(unit)) {
          const members = [
            ...graph.latents.filter(({ axes }) => axes.some((axis) => setOf(axis) === dimension)),
            ...labels,
          ].map(({ name }) => quoted(name));
          code.line(
            `if (![${members.join(", ")}].some((value) => held.has(value))) ${emptying(unit, dimension)}`,
          );
        }
      };
      const draw = (node: GraphNode): void => writeUnlessHeld(code, node);
      writeRestricted(code, graph.order, requirementsIn(graph), { begin, draw });
      if (unboundedSets(unit).length > 0) code.line("store.prune();");
    },
  );
}

export function drawParametersFunction(unit: Unit): string {
  const { graph } = unit;
  const name = unit.names.claim("drawParameters");
  return unit.addFunction({ name, doc: "Draws all that has no rows from its prior." }, (code) =>
    writeRestricted(
      code,
      graph.order.filter(({ nodes }) => !nodes.some(rowBinderOf)),
      requirementsIn(graph).filter((factor) => !isPathRequirement(graph, factor)),
      {
        begin: () => unboundedSets(unit).forEach((set) => code.line(emptying(unit, set.dimension))),
        draw: (node) => writeNode(code, node),
      },
    ),
  );
}

/** The function that sets each chain's labels far from the other chains', if any can be. */
export function spreadFunction(
  unit: Unit,
  axisOf: (dimension: Dimension) => string,
  steps: readonly string[],
): string | undefined {
  const { graph, plan } = unit;
  const isRedrawnFromCounts = (set: Dimension): boolean =>
    graph.latents
      .filter(({ axes }) => set.twin && axes.at(-1) === set.twin)
      .every((weights) =>
        plan.steps.some((step) => step.kind === "weights" && step.variable === weights),
      );
  const calls = graph.latents.flatMap((path) => {
    const set = path.labelsOf;
    const kind = dealtKindOf(graph, path);
    const keyed = keyedStartOf(unit, path);
    if (keyed) return [keyed];
    if (!set || !kind || !isRedrawnFromCounts(set)) return [];
    const args = [
      unit.identifier(path),
      axisOf(set),
      "chain",
      quoted(kind),
      ...(set.twin ? [growFunctionName(unit, set)] : []),
    ];
    return [`${unit.use("spreadLabels")}(random, store.rows, ${args.join(", ")});`];
  });
  for (const { variable, exact } of graph.series) {
    if (!exact?.cuts) continue;
    const arrays = [exact.variable, variable].map((one) => unit.identifier(one));
    calls.push(`${unit.use("startNearZero")}(${arrays.join(", ")});`);
  }
  calls.push(...oneByOneStarts(unit, steps));
  if (calls.length === 0) return undefined;
  const doc =
    "Starts the rows' latent values, with labels dealt at random so that chains start far apart.";
  return unit.addFunction(
    { name: unit.names.claim("spread"), doc, parameters: { chain: "number" } },
    (code) => [...calls, "store.prune();"].forEach((line) => code.line(line)),
  );
}
