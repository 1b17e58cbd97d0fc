import { isPathRequirement, reachOfNode, rowOrderOf } from "../analyse/row-order.js";
import { likelihoodTermsOf } from "../distributions/likelihood-term.js";
import { withoutMatrixForm } from "../distributions/matrix-form.js";
import { fractionsOfLine } from "../distributions/stick-decisions.js";
import { BREAKS, CATEGORICAL, nameOf, probabilityOf, sideOf } from "../distributions/structured.js";
import { STUDENT_VECTOR, isElliptical, normalBehind } from "../distributions/student-vector.js";
import { inverseOf } from "../distributions/transform.js";
import {
  type Factor,
  type Graph,
  type GraphNode,
  type NodeGroup,
  type SeriesNode,
  rowBinderOf,
  seriesOf,
} from "../graph/graph.js";
import {
  ONE,
  add,
  all,
  at,
  call,
  equal,
  local,
  not,
  randomCall,
  read,
  reduce,
  sizeOf,
} from "../term/algebra.js";
import { type Dimension, type Term, type Variable, fixedSize, newBinder } from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import type { Code } from "./code.js";
import { factorsFunction, isMissing, observedLogDensity, observedPartOf } from "./densities.js";
import { writeWithinInterval } from "./intervals.js";
import { quoted } from "./names.js";
import { PriorDrawWriter, growFunctionName, writeUnrounded } from "./prior-draws.js";
import { writeGroup } from "./recursions.js";
import { drawBeforeFunction, rowMemoryOf } from "./row-memory.js";
import { drawParametersFunction, writeNode } from "./simulate.js";
import { writeDomainCheck, writeInverseCheck } from "./transforms.js";
import type { Unit } from "./unit.js";

/** Labels past this many combinations a row are drawn, not summed out. */
const MOST_BRANCHES = 400;
const SIZE_IF_UNKNOWN = 10;

/** The lines that hold at each row, in an order in which one row can be generated. */
function rowGroups(graph: Graph): NodeGroup[] {
  return graph.order.flatMap((group) => {
    const nodes = group.nodes.filter(rowBinderOf);
    if (group.along && group.along !== graph.rows) return nodes.length > 0 ? [group] : [];
    return nodes.map((node) => ({ nodes: [node] }));
  });
}

/** How many values a line may give its one latent label or flag a row, if it gives one. */
function branchCount(graph: Graph, { nodes, along }: NodeGroup): number | undefined {
  const [node] = nodes;
  if (along || node.kind !== "factor" || node.binders.length > 1) return undefined;
  if (seriesOf(graph, node) || node.truncation) return undefined;
  if (node.family === BREAKS || node.family.domain === "binary") return 2;
  const set = node.variable?.labelsOf;
  return node.family === CATEGORICAL && set ? (fixedSize(set) ?? SIZE_IF_UNKNOWN) : undefined;
}

/** Probabilities that are not plain weights could add up to more than 1, and so raise the score. */
function writeSumCheck(code: Code, factor: Factor): void {
  if (factor.family !== CATEGORICAL || fractionsOfLine(factor)) return;
  const { binders, body } = factor.args.probabilities;
  if (body.kind === "read" && body.variable.domain === "weights") return;
  const sum = code.number(reduce("sum", binders, body));
  code.line(`${code.unit.use("checkUnitSum")}(${sum}, ${quoted(nameOf(factor))});`);
}

/** Writes the functions that take the model through one row. Like `simulate`, they ignore the plan. */
class RowWriter {
  /** The lines whose values `weigh` sums over. */
  readonly summed = new Set<GraphNode>();
  private readonly graph: Graph;
  private readonly groups: NodeGroup[];
  private readonly requirements: Factor[];
  private readonly row: string;
  private readonly weight: string;
  private readonly score: string;

  constructor(
    private readonly unit: Unit,
    private readonly branches: string,
  ) {
    const graph = (this.graph = unit.graph);
    this.groups = rowGroups(graph);
    this.requirements = graph.factors.filter(
      (factor) => isPathRequirement(graph, factor) && reachOfNode(graph, factor) !== undefined,
    );
    const taken: string[] = [];
    for (const hint of [graph.rows.name, "weight", "score"])
      taken.push(unit.names.local(hint, (name) => taken.includes(name)));
    [this.row, this.weight, this.score] = taken;
  }

  draw(): string {
    const signature = {
      name: this.unit.names.claim("drawRow"),
      doc: "Draws one row, data included, given those before it. False if a requirement fails.",
      parameters: { [this.row]: "number" },
      returns: "boolean",
    };
    return this.unit.addFunction(signature, (code) => {
      for (const group of this.groups) this.atRow(code, group, (node) => writeNode(code, node));
      this.require(code, "return false;");
      code.line("return true;");
    });
  }

  /** One function for each label that is summed out, which calls the next for each of its values. */
  weigh(from: number = 0, counts: ReadonlyMap<Variable, number> = new Map()): string {
    const { unit, graph, groups, row, weight, score } = this;
    const combinations = (group: NodeGroup): Map<Variable, number> =>
      new Map(counts).set(group.nodes[0].variable as Variable, branchCount(graph, group) ?? NaN);
    const fork = groups.findIndex(
      (group, index) =>
        index >= from &&
        [...combinations(group).values()].reduce((product, count) => product * count) <=
          MOST_BRANCHES,
    );
    const signature = {
      name: unit.names.claim("weighRow"),
      doc:
        fork < 0
          ? "Scores one row's data, and draws what is latent in it."
          : `Sums over the values of ${groups[fork].nodes[0].variable?.name} at one row.`,
      parameters: { [row]: "number", [weight]: "number", [score]: "number" },
    };
    return unit.addFunction(signature, (code) => {
      for (const group of groups.slice(from, fork < 0 ? undefined : fork))
        this.atRow(code, group, (node) => this.scoreOrDraw(code, node));
      if (fork < 0) {
        this.require(code, "return;");
        for (const factor of likelihoodTermsOf(graph).filter(rowBinderOf)) {
          this.atRow(code, { nodes: [factor] }, () =>
            code.line(`${score} += ${code.number(factor.args.term.body)};`),
          );
        }
        return code.line(`${this.branches}.add(${row}, ${weight}, ${score});`);
      }
      this.summed.add(groups[fork].nodes[0]);
      const next = this.weigh(fork + 1, combinations(groups[fork]));
      const factor = this.bound(code, groups[fork].nodes[0]) as Factor;
      if (factor.guard.key !== all().key)
        code.when(not(factor.guard), () =>
          code.line(`return ${next}(${row}, ${weight}, ${score});`),
        );
      writeSumCheck(code, factor);
      this.fork(code, factor, next);
    });
  }

  /** Nothing reads an unrounded value, so it can wait until a branch has been chosen. */
  unround(): string | undefined {
    const factors = this.graph.factors.filter((factor) => seriesOf(this.graph, factor)?.exact);
    if (factors.length === 0) return undefined;
    const signature = {
      name: this.unit.names.claim("unroundRow"),
      doc: "Draws the values that one row's data were rounded from.",
      parameters: { [this.row]: "number" },
    };
    return this.unit.addFunction(signature, (code) => {
      for (const factor of factors) {
        const series = seriesOf(this.graph, factor) as SeriesNode;
        const guard = all(factor.guard, not(isMissing(factor, series)));
        this.atRow(code, { nodes: [{ ...factor, guard }] }, () =>
          writeUnrounded(code, factor, series),
        );
      }
    });
  }

  private bound(code: Code, node: GraphNode): GraphNode {
    const own = rowBinderOf(node);
    if (own) code.bindToName(own, this.row);
    return node;
  }

  private atRow(code: Code, group: NodeGroup, write: (node: GraphNode) => void): void {
    const nodes = group.nodes.map((node): GraphNode => ({
      ...this.bound(code, node),
      binders: node.binders.filter(({ dimension }) => dimension.kind !== "rows"),
    }));
    writeGroup(code, { ...group, nodes }, "anything", (node) =>
      write(group.nodes[nodes.indexOf(node)]),
    );
  }

  private require(code: Code, otherwise: string): void {
    for (const factor of this.requirements) {
      const failing = { ...factor, guard: not(factor.value.body) };
      this.atRow(code, { nodes: [failing] }, () => code.line(otherwise));
    }
  }

  private scoreOrDraw(code: Code, node: GraphNode): void {
    if (writeWithinInterval(code, node, this.score)) return;
    const series = node.kind === "factor" ? seriesOf(this.graph, node) : undefined;
    if (node.kind !== "factor" || !series) return writeNode(code, node);
    code.when(isMissing(node, series), () => writeNode(code, node));
    code.block("else", () => {
      writeDomainCheck(code, node);
      writeSumCheck(code, node);
      const density = observedLogDensity(this.graph, withoutMatrixForm(node), series);
      code.line(`${this.score} += ${code.number(density)};`);
      if (isElliptical(node)) this.fillVector(code, node, series);
    });
  }

  private fillVector(code: Code, factor: Factor, { variable }: SeriesNode): void {
    const { binders } = factor.value;
    const indices = [...factor.binders, ...binders].map(at);
    const isEmpty = call("missing", read(variable, indices));
    code.when(reduce("max", binders, isEmpty), () => {
      const out = local(code.workspace("drawn", sideOf(factor)));
      const complete = factor.family === STUDENT_VECTOR ? "completeStudent" : "completeNormal";
      const draw = randomCall(complete, out, ...observedPartOf(factor));
      const deviations = code.constant("deviations", code.number(draw));
      code.loop(
        { binders, guard: isEmpty },
        () => {
          const mean = code.number(elementOf(normalBehind(factor).args.mean, binders.map(at)));
          code.assign(
            variable,
            indices,
            `${deviations}[${code.number(at(binders[0]))}] + (${mean})`,
          );
          if (factor.transform)
            code.assign(variable, indices, code.number(inverseOf(factor, read(variable, indices))));
        },
        [variable],
      );
      writeInverseCheck(code, factor);
    });
  }

  private fork(code: Code, factor: Factor, next: string): void {
    const { row, weight, score } = this;
    const variable = factor.variable as Variable;
    const set = variable.labelsOf;
    const indices = factor.binders.map(at);
    const follow = (probability: string, isBreak?: string): void => {
      const branch = `${next}, ${row}, ${weight} * ${probability}, ${score}`;
      const plain = `${this.branches}.follow(${branch});`;
      const breaking = `${this.branches}.followBreak(${branch}, ${probability});`;
      code.line(isBreak ? `if (${isBreak}) ${breaking} else ${plain}` : plain);
      code.wrote("anything");
    };
    const take = (value: Term, choice: Term): void => {
      const probability = code.constant("probability", code.number(probabilityOf(factor, value)));
      code.block(`if (${probability} > 0)`, () => {
        code.assign(variable, indices, code.number(value));
        if (factor.family === BREAKS && set?.twin)
          code.growWhile(equal(sizeOf(set), value), growFunctionName(this.unit, set));
        follow(probability, factor.family === BREAKS ? `${code.number(choice)} === 1` : undefined);
      });
    };
    const each = (dimension: Dimension, end: string, valueOf: (choice: Term) => Term): void => {
      const counter = code.variable("next", "0");
      const choice = newBinder(dimension, dimension.name);
      const body = (): void => {
        code.bind(choice, `${counter}++`);
        take(valueOf(at(choice)), at(choice));
      };
      code.block(`while (${counter} < ${end})`, body, "anything");
    };

    if (factor.family !== CATEGORICAL || !set) {
      const { previous } = factor.args;
      const pair: Dimension = {
        name: "move",
        kind: "finite",
        size: add(ONE, ONE),
        declared: false,
      };
      return each(pair, "2", (move) => (previous ? add(previous.body, move) : move));
    }
    // A later label may make elements too, so what is "the rest" is settled first.
    const count = code.constant("count", code.number(sizeOf(set)));
    const rest = set.twin && code.constant("rest", code.number(probabilityOf(factor, sizeOf(set))));
    each(set, count, (label) => label);
    if (!rest) return;
    const share = code.constant("share", `${this.branches}.explore(${rest})`);
    code.block(`if (${share} > 0)`, () => {
      new PriorDrawWriter(code, factor).walk(set, count, rest);
      follow(share);
    });
  }
}

/** The members of the runtime's `RowProgram`, if the model can be taken row by row. */
export function rowProgram(unit: Unit): string | undefined {
  if (rowOrderOf(unit.graph).obstacle) return undefined;
  const branches = unit.kernel(["branches"], "Branches", "store", "random");
  const writer = new RowWriter(unit, branches);
  const members = {
    branches,
    drawParameters: drawParametersFunction(unit),
    weighParameters: factorsFunction(
      unit,
      "weighParameters",
      "The sum of the factor lines that have no rows.",
      likelihoodTermsOf(unit.graph).filter((factor) => !rowBinderOf(factor)),
    ),
    drawRow: writer.draw(),
    weighRow: writer.weigh(),
    unroundRow: writer.unround(),
    drawBefore: drawBeforeFunction(unit),
    memory: JSON.stringify(rowMemoryOf(unit.graph, writer.summed)),
  };
  return objectOf(members);
}

/** An object literal of those names that are given. */
export function objectOf(members: Record<string, string | undefined>): string {
  const given = Object.entries(members).filter(([, name]) => name);
  return `{ ${given.map(([key, name]) => (key === name ? key : `${key}: ${name}`)).join(", ")} }`;
}
