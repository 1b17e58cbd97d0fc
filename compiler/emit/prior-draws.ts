import { fractionsOfLine } from "../distributions/stick-decisions.js";
import { supportOf } from "../check/supports.js";
import { scalarArgs } from "../distributions/family.js";
import { handleOf } from "../distributions/own.js";
import { PARTITION } from "../distributions/partition.js";
import {
  BREAKS,
  CATEGORICAL,
  DIRICHLET,
  FLAT,
  POINT_MASS,
  nameOf,
  runtimeNormalOf,
  sideOf,
} from "../distributions/structured.js";
import {
  STUDENT_VECTOR,
  isElliptical,
  studentVectorDraw,
} from "../distributions/student-vector.js";
import { type Ends, roundsTo } from "../distributions/transform.js";
import { type Factor, type SeriesNode, rowBinderOf, seriesOf } from "../graph/graph.js";
import {
  array,
  at,
  call,
  local,
  matrixCall,
  multiply,
  number,
  randomCall,
  read,
  reduce,
  sizeOf,
  total,
} from "../term/algebra.js";
import { type Fractions, logDecisionOf } from "../term/sticks.js";
import { type Dimension, type Term, type Variable, newBinder } from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import type { Code } from "./code.js";
import { offsetOf } from "../graph/layout.js";
import { quoted } from "./names.js";
import { writeInverse, writeInverseCheck } from "./transforms.js";
import type { Unit } from "./unit.js";

export function growFunctionName(unit: Unit, set: Dimension): string {
  return unit.named(set, "grow", () => unit.names.claim("grow", set.name));
}

/** A draw from a scalar factor's distribution, kept within its truncation and any further bounds. */
export function scalarDraw(factor: Factor, bounds: Factor["truncation"] = factor.truncation): Term {
  const { name, own } = factor.family;
  const args = factor.family.runtimeArgs?.(scalarArgs(factor)) ?? [];
  if (own) {
    const { low, high } = bounds ?? { low: number(-Infinity), high: number(Infinity) };
    return randomCall(`${handleOf(own)}.draw`, low, high, ...args);
  }
  if (!bounds) return randomCall(`${name}.draw`, ...args);
  if (name === "Normal") return randomCall("drawNormalBetween", bounds.low, bounds.high, ...args);
  return randomCall("drawBetween", local(name), bounds.low, bounds.high, ...args);
}

/**
 * The values that round to the one recorded, less any that the factor's truncation rules out. They
 * are on the scale of its distribution, which with a transform is not the data's.
 */
export function roundingInterval(factor: Factor, series: SeriesNode): Ends {
  const { low, high } = roundsTo(factor, series);
  const { truncation } = factor;
  return truncation
    ? { low: call("max", low, truncation.low), high: call("min", high, truncation.high) }
    : { low, high };
}

/** Draws the value before rounding at the factor's binders, given the one recorded. */
export function writeUnrounded(code: Code, factor: Factor, series: SeriesNode): void {
  const drawn = code.number(scalarDraw(factor, roundingInterval(factor, series)));
  code.assign(factor.variable as Variable, factor.binders.map(at), drawn);
  writeInverse(code, factor);
}

/** Sets the recorded value of a rounded series from the exact one. */
export function record(
  code: Code,
  { variable, exact }: SeriesNode,
  indices: readonly Term[],
): void {
  if (!exact) return;
  if (exact.cuts) {
    const below = exact.cuts.map((cut) => call(">", read(exact.variable, indices), cut));
    return code.assign(variable, indices, code.number(total(below)));
  }
  // Dividing by a whole number gives the double that the decimal would be read as.
  const perUnit = Math.round(1 / exact.step);
  const isFraction = perUnit > 1 && Math.abs(perUnit * exact.step - 1) < 1e-12;
  const value = code.number(read(exact.variable, indices));
  const { step } = exact;
  code.assign(
    variable,
    indices,
    isFraction
      ? `Math.round(${value} * ${perUnit}) / ${perUnit}`
      : `Math.round(${value} / ${step}) * ${step}`,
  );
}

/** A draw of a vector or a matrix, which is left in `out`. */
function blockDraw(factor: Factor, out: Term): Term {
  const { family, args } = factor;
  if (family === STUDENT_VECTOR) return studentVectorDraw(factor, out);
  const side = sideOf(factor);
  if (family.domain === "matrix") {
    const scale = matrixCall("cholesky", args.scale);
    return randomCall(`${family.name}.draw`, out, args.df.body, scale, side);
  }
  const { name, factorised } = runtimeNormalOf(factor);
  return randomCall(`${name}.draw`, out, array(args.mean), factorised, side);
}

/** Writes one draw from a factor as the model states it. It owes nothing to the planner. */
export class PriorDrawWriter {
  private readonly variable: Variable;
  private readonly indices: Term[];
  private readonly array: string;

  constructor(
    private readonly code: Code,
    private readonly factor: Factor,
  ) {
    this.variable = factor.variable as Variable;
    this.indices = factor.binders.map(at);
    this.array = code.unit.identifier(this.variable);
  }

  write(): void {
    const { family } = this.factor;
    if (family.domain === "label") this.label();
    else if (family === PARTITION) this.partition();
    else if (family.domain === "weights") this.weights();
    else if (family.domain === "matrix" || isElliptical(this.factor)) this.block();
    else this.scalar();
    this.code.wrote(this.variable);
  }

  /** The variable and the row, for an error to name. */
  private get where(): string {
    const row = rowBinderOf(this.factor);
    return [quoted(nameOf(this.factor)), ...(row ? [this.code.number(at(row))] : [])].join(", ");
  }

  private get offset(): string {
    return this.code.number(offsetOf(this.variable, this.indices));
  }

  private scalar(): void {
    const { code, factor, variable, indices } = this;
    const support = supportOf(factor);
    const bounds = factor.truncation ?? { low: number(support.low), high: number(support.high) };
    const series = seriesOf(code.unit.graph, factor);
    let value: string;
    if (factor.family === FLAT)
      value = `prior.flat(${code.list(bounds.low, bounds.high)}, ${quoted(variable.name)})`;
    else if (series || factor.family.domain !== "real")
      value = `prior.value(${code.number(scalarDraw(factor))}, ${this.where})`;
    else {
      const range = [
        call("max", bounds.low, number(support.low)),
        call("min", bounds.high, number(support.high)),
      ];
      value = `prior.real(${code.list(scalarDraw(factor), ...range)}, ${this.where})`;
    }
    code.assign(variable, indices, value);
    this.invert();
    if (series) record(code, series, indices);
  }

  private block(): void {
    const { code, factor } = this;
    const side = sideOf(factor);
    const isVector = isElliptical(factor);
    const out = local(code.workspace("drawn", isVector ? side : multiply(side, side)));
    const drawn = blockDraw(factor, out);
    code.line(
      `prior.${isVector ? "vector" : "matrix"}(${this.array}, ${this.offset}, ${code.list(drawn, side)}, ${this.where});`,
    );
    code.wrote(this.variable);
    this.invert();
  }

  private invert(): void {
    writeInverse(this.code, this.factor);
    writeInverseCheck(this.code, this.factor);
  }

  private weights(): void {
    const { code, factor, variable } = this;
    const side = sideOf(factor);
    const { mass, concentration } = factor.args;
    const logs =
      variable.domain === "weights"
        ? code.unit.logIdentifier(variable)
        : code.workspace("logs", local(`${this.array}.length`, true));
    const family = code.unit.use(factor.family === DIRICHLET ? "Dirichlet" : "Sticks");
    const args = code.list(mass ? array(mass) : concentration.body, side);
    code.line(
      `prior.weights(${family}.draw(random, ${this.array}, ${logs}, ${this.offset}, ${args}), ${this.where});`,
    );
  }

  private partition(): void {
    const { code, factor } = this;
    const args = code.list(array(factor.args.blocks), sideOf(factor));
    const drawn = `${code.unit.use("Partition")}.draw(random, ${this.array}, ${this.offset}, ${args})`;
    code.line(`prior.weights(${drawn}, ${this.where});`);
  }

  private label(): void {
    const { code, factor, variable, indices } = this;
    const set = variable.labelsOf;
    const { probabilities, hazard, previous, point } = factor.args;
    if (factor.family === CATEGORICAL && set?.kind === "unbounded") return this.unboundedLabel(set);
    let value: string;
    if (factor.family === POINT_MASS) value = code.number(point.body);
    else if (factor.family === BREAKS) {
      value = `${code.number(previous.body)} + prior.value(${code.number(randomCall("Bernoulli.draw", hazard.body))}, ${this.where})`;
    } else
      value = `prior.category(${code.list(array(probabilities), sizeOf(set as Dimension))}, ${this.where})`;
    code.assign(variable, indices, value);
    if (set?.kind !== "unbounded") return;
    code.growWhile(
      call("<=", sizeOf(set), read(variable, indices)),
      growFunctionName(code.unit, set),
    );
  }

  private unboundedLabel(set: Dimension): void {
    const { code, factor } = this;
    if (fractionsOfLine(factor)) return this.walk(set, "0", "1");
    const { probabilities } = factor.args;
    const sum = code.name(reduce("sum", probabilities.binders, probabilities.body), "sum");
    code.line(
      `${code.unit.use("checkUnitSum")}(prior.value(${sum}, ${this.where}), ${quoted(nameOf(factor))});`,
    );
    this.walk(set, "0", sum);
  }

  /**
   * Draws among the labels from `first` on, whose weights add up to `sum`. It makes a new element
   * each time that the walk along the weights reaches the rest.
   */
  walk(set: Dimension, first: string, sum: string): void {
    const { code } = this;
    const { probabilities } = this.factor.args;
    const label = code.variable("label", first === "0" ? "-1" : `${first} - 1`);
    const fractions = fractionsOfLine(this.factor);
    if (fractions) return this.decideInTurn(set, label, fractions);
    const left = code.variable("left", `random.uniform() * ${sum}`);
    const candidate = newBinder(set, "candidate");
    code.block(
      `while (${left} > 0)`,
      () => {
        code.bind(candidate, `++${label}`);
        code.growWhile(call("==", sizeOf(set), at(candidate)), growFunctionName(code.unit, set));
        code.line(`${left} -= ${code.number(elementOf(probabilities, [at(candidate)]))};`);
      },
      "anything",
    );
    code.assign(this.variable, this.indices, label);
  }

  /** The same for sticks, in time that is linear in the label. */
  private decideInTurn(
    set: Dimension,
    label: string,
    { element, link, argument }: Fractions,
  ): void {
    const { code } = this;
    const decide = (): void => {
      code.bind(element, `++${label}`);
      code.growWhile(call("==", sizeOf(set), at(element)), growFunctionName(code.unit, set));
      const chance = code.number(call("exp", logDecisionOf(link, argument, number(1))));
      code.line(`if (random.uniform() < prior.value(${chance}, ${this.where})) break;`);
    };
    code.block("for (;;)", decide, "anything");
    code.assign(this.variable, this.indices, label);
  }
}
