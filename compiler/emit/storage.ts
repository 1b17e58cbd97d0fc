import { axisNameOf } from "../analyse/label-sets.js";
import { inputsBehind } from "../graph/dependence.js";
import { type DataSummary, type Definition, modelledVariable, priorsOf } from "../graph/graph.js";
import { TRUE, at, call, choose, number, sizeOf } from "../term/algebra.js";
import {
  type Dimension,
  type Read,
  type Term,
  type Variable,
  newBinder,
  setOf,
} from "../term/term.js";
import { readsIn, replacer, substitute } from "../term/traverse.js";
import { Code } from "./code.js";
import { denseOffset, isPlainLocal } from "../graph/layout.js";
import { quoted } from "./names.js";
import { callRefresh } from "./recursions.js";
import { keyDeclarations } from "./steps/chains/keyed.js";
import type { Unit } from "./unit.js";

/** Declares every variable to the store, which can then read, save, grow and renumber it. */
export class Storage {
  private readonly axes: Code;
  private readonly variables: string[] = [];

  constructor(private readonly unit: Unit) {
    this.axes = new Code(unit, []);
  }

  axis(dimension: Dimension): string {
    const { unit, axes } = this;
    if (dimension.kind === "slots") return `${this.axis(setOf(dimension))}.slots`;
    const name = axisNameOf(unit.plan.sets, dimension);
    return unit.named(name, "axis", () => {
      const set = unit.plan.sets.find((one) => one.dimension === dimension && dimension.twin);
      const identifier = set ? unit.setIdentifier(dimension) : unit.names.claim("axis", name);
      const value = set
        ? `store.unbounded(${quoted(name)}, ${set.minimum}, ${set.exchangeable})`
        : `store.axis(${quoted(name)}, ${axes.number(sizeOf(dimension))})`;
      axes.line(`const ${identifier} = ${value};`);
      return identifier;
    });
  }

  /** The statements that declare sizes, axes and variables. */
  declare(): string[] {
    const { unit } = this;
    const { graph, plan } = unit;
    const sized = new Set<Dimension>();
    for (const { type, axis, variable } of graph.series) {
      if (type === "real" || type === "int" || sized.has(axis)) continue;
      sized.add(axis);
      this.axes.line(
        `const ${unit.identifier((axis.size as Read).variable)} = store.sizeOf(${quoted(variable.name)});`,
      );
    }
    for (const { left, right, text } of graph.sizeChecks) {
      this.axes.line(`${unit.use("checkSizes")}(${this.axes.list(left, right)}, ${quoted(text)});`);
    }
    for (const { dimension } of plan.sets) this.axis(dimension);
    for (const series of graph.series) {
      const { variable, exact } = series;
      const name = quoted(variable.name);
      const method = variable.labelsOf ? "labelSeries" : "realSeries";
      this.variables.push(
        `const ${unit.identifier(variable)} = store.${method}(${name}, ${this.shapeOf(variable)});`,
      );
      if (exact)
        this.variables.push(`const ${unit.identifier(exact.variable)} = store.unrounded(${name});`);
      if (priorsOf(graph, modelledVariable(series)).length === 0) continue;
      this.variables.push(`const ${unit.missingIdentifier(variable)} = store.missingIn(${name});`);
    }
    graph.latents.forEach((variable) => this.declareLatent(variable));
    const working = [
      ...graph.assignments.map(({ variable }) => variable),
      ...graph.summaries.map(({ variable }) => variable),
      ...plan.steps.flatMap((step) =>
        step.kind === "count" || step.kind === "among used" ? [step.counts] : [],
      ),
      ...plan.steps.flatMap((step) =>
        step.kind === "through recursion" ? step.sensitivities.variables : [],
      ),
      ...plan.steps.flatMap((step) => (step.kind === "redraws" ? step.working : [])),
      ...plan.steps.flatMap((step) =>
        step.kind === "scales" || step.kind === "holding times" ? step.writes : [],
      ),
    ];
    const fleeting = plan.steps
      .flatMap((step) => (step.kind === "scales" ? step.mixtures : []))
      .flatMap(({ law, scales }) => (law === "DecisionNormal" ? [scales] : []));
    for (const variable of new Set(working)) {
      if (isPlainLocal(variable)) this.variables.push(`let ${unit.identifier(variable)} = NaN;`);
      else {
        const isRecursion = variable.role === "recursion";
        const [method, name] = isRecursion
          ? [variable.labelsOf ? "keyPath" : "recursion", [quoted(variable.name)]]
          : [fleeting.includes(variable) ? "fleeting" : "working", []];
        this.declareArray(variable, unit.identifier(variable), method, name);
      }
    }
    this.variables.push(...keyDeclarations(unit, (dimension) => this.axis(dimension)));
    const definitions = graph.definitions.map((definition) => this.define(definition));
    return [...this.axes.finish(), ...this.variables, ...definitions];
  }

  private shapeOf({ axes, labelsOf }: Variable): string {
    const list = `[${axes.map((axis) => this.axis(axis)).join(", ")}]`;
    return labelsOf ? `${list}, ${this.axis(labelsOf)}` : list;
  }

  private declareLatent(variable: Variable): void {
    const name = this.unit.identifier(variable);
    const label = quoted(variable.name);
    if (isPlainLocal(variable)) {
      this.variables.push(
        `let ${name} = NaN;`,
        `store.scalar(${label}, () => ${name}, (value) => (${name} = value));`,
      );
      return;
    }
    const methods: Partial<Record<Variable["domain"], string>> = {
      label: "labels",
      binary: "flags",
      weights: "weights",
    };
    this.declareArray(variable, name, methods[variable.domain] ?? "reals", [label]);
    if (variable.domain === "weights")
      this.declareArray(variable, this.unit.logIdentifier(variable), "logWeights", [label]);
  }

  private declareArray(variable: Variable, name: string, method: string, leading: string[]): void {
    const grows = variable.axes.some(({ twin }) => twin);
    const args = [
      ...leading,
      this.shapeOf(variable),
      ...(grows ? [`(value) => (${name} = value)`] : []),
    ];
    const type = method === "labels" || method === "flags" ? "Int32Array" : "Float64Array";
    this.variables.push(
      `${grows ? `let ${this.unit.typed(name, type)}` : `const ${name}`} = store.${method}(${args.join(", ")});`,
    );
  }

  private define({ name, value, firstPlace }: Definition): string {
    const { unit } = this;
    const binders = value.binders.map(({ dimension }) =>
      newBinder(setOf(dimension), dimension.declared ? dimension.name : "i"),
    );
    const dimensions = binders.map(({ dimension }) => dimension);
    const body = substitute(value.body, value.binders, binders.map(at));
    const row = binders.find(({ dimension }) => dimension.kind === "rows");
    const guard =
      row && firstPlace > unit.graph.lagRows
        ? call(">=", call("place", at(row)), number(firstPlace))
        : TRUE;
    const signature = {
      name: unit.names.claim("evaluate", name),
      doc: `The definition of ${name}.`,
      parameters: { value: "Float64Array" },
    };
    const compute = unit.addFunction(signature, (code) => {
      callRefresh(code, [...inputsBehind(unit.graph, [body])]);
      code.loop({ binders, guard }, () =>
        code.line(
          `value[${code.number(denseOffset(dimensions, binders.map(at)))}] = ${code.number(body)};`,
        ),
      );
    });
    return `store.define(${quoted(name)}, [${dimensions.map((axis) => this.axis(axis)).join(", ")}], ${compute});`;
  }
}

/** A missing label is stored as -1, where a summary needs NaN. */
function withGaps(term: Term): Term {
  const labels = readsIn([term]).filter(({ variable }) => variable.labelsOf);
  return replacer(
    labels,
    labels.map((read) => choose(call("<", read, number(0)), number(NaN), read)),
  )(term);
}

function writeSummary(code: Code, { variable, statistic, of, probability }: DataSummary): void {
  const [row, ...others] = of.binders;
  const column = (body: Term): string => {
    const values = code.constant("column", "new Float64Array(rowCount)");
    code.each(
      [row],
      () => code.line(`${values}[${code.number(at(row))}] = ${code.number(withGaps(body))};`),
      [],
      "all rows",
    );
    return values;
  };
  const last = others.at(-1);
  const partner = statistic === "cov" && last ? [newBinder(last.dimension, "j")] : [];
  code.each(
    [...others, ...partner],
    () => {
      const args =
        last && partner.length > 0
          ? [column(of.body), column(substitute(of.body, [last], partner.map(at)))]
          : [
              quoted(statistic),
              column(of.body),
              ...(probability ? [code.number(probability)] : []),
            ];
      const value = `${code.unit.use(statistic === "cov" ? "covariance" : "summarise")}(${args.join(", ")})`;
      const checked = `${code.unit.use("checkSummary")}(${value}, ${quoted(variable.name.replace(/ at \d+$/, ""))})`;
      code.assign(variable, [...others, ...partner].map(at), checked);
    },
    [variable],
  );
}

/** The call that computes `mean(y)` and its like, before any missing cell is filled in. */
export function summaryStatements(unit: Unit): string[] {
  if (unit.graph.summaries.length === 0) return [];
  const signature = {
    name: unit.names.claim("summariseData"),
    doc: "Constants taken from the data.",
  };
  const name = unit.addFunction(signature, (code) =>
    unit.graph.summaries.forEach((summary) => writeSummary(code, summary)),
  );
  const summaries = unit.graph.summaries.map(({ variable }) => {
    const own = unit.identifier(variable);
    const holder = `{ get: () => ${own}, set: (${unit.typed("value", "number")}) => (${own} = value) }`;
    return `${quoted(variable.name)}: ${isPlainLocal(variable) ? holder : own}`;
  });
  return [`store.summarise(${name}, { ${summaries.join(", ")} });`];
}
