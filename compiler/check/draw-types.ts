import type { DrawStatement, Span } from "../../grammar/index.js";
import type { Family } from "../distributions/family.js";
import { argumentKey } from "../distributions/own.js";
import { PARTITION } from "../distributions/partition.js";
import {
  BREAKS,
  CATEGORICAL,
  DIRICHLET,
  FLAT,
  NORMAL_VECTOR,
  ORDINAL,
  STICKS,
} from "../distributions/structured.js";
import { STUDENT_VECTOR } from "../distributions/student-vector.js";
import { SWITCHES } from "../distributions/switches.js";
import { mistake } from "../mistakes.js";
import { sizeOf } from "../term/algebra.js";
import { type Dimension, setOf, slotsOf } from "../term/term.js";
import { describeArgument, matchArguments } from "./arguments.js";
import type { Model } from "./model.js";
import { ordinalProbabilities } from "./ordinal.js";
import { familyOf } from "./own-densities.js";
import type { Quantity, QuantityType } from "./quantity.js";
import type { Scope } from "./scope.js";
import { OPEN_AXIS, type Value, describeShape, expectRank, unnamedAxis } from "./value.js";

export interface Argument {
  value: Value;
  span: Span;
  /** Its shape in the factor, a scalar being repeated to fit. Absent: that of the variable. */
  dims?: readonly Dimension[];
}

interface TypedDraw extends QuantityType {
  family: Family;
  args: Map<string, Argument>;
}

class DrawTyper {
  readonly name: string;
  readonly args = new Map<string, Argument>();

  constructor(
    private readonly model: Model,
    private readonly quantity: Quantity,
    private readonly statement: DrawStatement,
    private readonly family: Family,
    scope: Scope,
  ) {
    this.name = statement.distribution.callee.text;
    for (const [name, expression] of matchArguments(statement.distribution, family).given) {
      this.args.set(family.own ? argumentKey(name) : name, {
        value: model.evaluate(expression, scope),
        span: expression.span,
      });
    }
  }

  type(): TypedDraw {
    const { family, args } = this;
    if (family === ORDINAL) {
      const probabilities = ordinalProbabilities(this.quantity, this.statement, args);
      args.clear();
      args.set("probabilities", probabilities);
      return { ...this.label(), family: CATEGORICAL, args };
    }
    if (family === PARTITION) return { ...this.partition(), family, args };
    const hasMatrix = args.has("cov") || args.get("precision")?.value.dims.length === 2;
    if (hasMatrix) return { ...this.vectorNormal(), family: NORMAL_VECTOR, args };
    if (family.name === "StudentT" && !family.own && args.get("scale")?.value.dims.length === 2) {
      this.argument("df", 0).dims = [];
      return { ...this.vector("location", "scale"), family: STUDENT_VECTOR, args };
    }
    if (family.domain === "matrix") return { ...this.wishart(), family, args };
    if (family.domain === "weights") return { ...this.weights(), family, args };
    if (family.domain === "label") return { ...this.label(), family, args };
    return { ...this.scalar(), family, args };
  }

  private argument(name: string, ...ranks: number[]): Argument {
    const argument = this.args.get(name) as Argument;
    const { dims } = argument.value;
    const isMisnamed = name === "cov" ? dims.length < 2 : name === "var" && dims.length === 2;
    if (isMisnamed && this.name === "Normal" && dims[0]?.kind !== "rows") {
      throw mistake(argument.span, "varOrCov", name, describeShape(dims));
    }
    expectRank(argument.value, ranks, describeArgument(this.name, name), argument.span);
    return argument;
  }

  private side(matrix: Argument): Dimension {
    const [rows, columns] = matrix.value.dims;
    const side = this.model.sizes.unify(rows, columns, matrix.span);
    if (side.kind !== "finite") throw mistake(matrix.span, "wholeUnbounded", side.name);
    return side;
  }

  private scalar(): QuantityType {
    for (const name of this.args.keys()) this.argument(name, 0, 1);
    const shapes = [...this.args.values()].map(({ value }) => value.dims);
    const shape = this.model.sizes.broadcast(shapes, this.statement.distribution.span);
    if (shape[0] === OPEN_AXIS) throw mistake(this.statement.span, "needsOver", "onehot");
    if (shape[0]?.twin) throw mistake(this.statement.span, "wholeUnbounded", shape[0].name);
    return { shape, eventRank: 0, domain: this.family.domain };
  }

  private vectorNormal(): QuantityType {
    return this.vector("mean", this.args.has("cov") ? "cov" : "precision");
  }

  private vector(centre: string, matrix: string): QuantityType {
    const spread = this.argument(matrix, 2);
    const mean = this.argument(centre, 0, 1);
    const shape = this.model.sizes.broadcast([mean.value.dims, [this.side(spread)]], mean.span);
    spread.dims = [...shape, ...shape];
    return { shape, eventRank: 1, domain: "real" };
  }

  private wishart(): QuantityType {
    this.argument("df", 0).dims = [];
    const side = this.side(this.argument("scale", 2));
    return { shape: [side, side], eventRank: 2, domain: "matrix" };
  }

  /** The set that the draw ranges over: from `over`, its argument, its data, or the only one. */
  private range(argument: Argument): Dimension {
    const { model, statement, quantity } = this;
    const declared = quantity.seriesType && (quantity.type?.shape[0] ?? model.levelsOf(quantity));
    const candidates = [
      statement.over && slotsOf(model.dimension(statement.over.text)),
      argument.value.dims[0],
      declared,
    ].filter((axis): axis is Dimension => axis !== undefined && axis !== OPEN_AXIS);
    if (candidates.length === 0 && model.sets.length === 1) candidates.push(slotsOf(model.sets[0]));
    if (candidates.length === 0) throw mistake(statement.distribution.span, "needsOver", this.name);
    const axis = candidates.reduce((left, right) => model.sizes.unify(left, right, argument.span));
    if (axis.kind === "unbounded") throw mistake(argument.span, "notMeasure", axis.name);
    if (axis.kind === "rows") throw mistake(statement.span, "needsOver", this.name);
    return axis;
  }

  private weights(): QuantityType {
    const isStick = this.family === STICKS;
    const argument = isStick ? this.argument("concentration", 0) : this.argument("mass", 0, 1);
    if (isStick) argument.dims = [];
    return { shape: [this.range(argument)], eventRank: 1, domain: "weights" };
  }

  private partition(): QuantityType {
    const { statement, quantity } = this;
    const argument = this.argument("blocks", 1);
    const axis = this.range(argument);
    if (axis.kind !== "finite") throw mistake(argument.span, "wholeUnbounded", axis.name);
    if (quantity.seriesType || quantity.clauses.some((line) => line.statement !== statement))
      throw mistake(statement.span, "partitionNotAlone", quantity.name);
    // Its positions count blocks, and have nothing to do with the elements.
    argument.dims = [unnamedAxis(sizeOf(axis))];
    return { shape: [axis], eventRank: 1, domain: "integer" };
  }

  private label(): QuantityType {
    const isBreaks = this.family === BREAKS;
    const isSwitches = this.family === SWITCHES;
    let argument =
      isBreaks || isSwitches ? this.argument("hazard", 0) : this.argument("probabilities", 1);
    argument.dims = [];
    if (isSwitches) argument = this.argument("to", 0, 1);
    const axis = this.range(argument);
    if (!isBreaks) argument.dims = [axis];
    if (isSwitches && axis.twin) throw mistake(argument.span, "wholeUnbounded", axis.name);
    if ((isBreaks || isSwitches) && !this.quantity.plate.includes(this.model.rows)) {
      const found = describeShape(this.quantity.plate);
      const hint = `Write ${this.quantity.name}[t] ~ ${this.name}(...).`;
      throw mistake(
        this.statement.target.span,
        "wrongShape",
        `What ${this.name} draws`,
        "a series",
        found,
        hint,
      );
    }
    return { shape: [], eventRank: 0, domain: "label", labelsOf: setOf(axis) };
  }
}

function checkClauses(statement: DrawStatement, draw: TypedDraw, quantity: Quantity): void {
  const { over, truncation, rounded } = statement;
  const { family } = draw;
  if (over && ![STICKS, DIRICHLET, CATEGORICAL, BREAKS, SWITCHES, PARTITION].includes(family)) {
    throw mistake(
      over.span,
      "clauseNotAllowed",
      "over",
      "Stick, DP, Dirichlet, Categorical, Breaks, Switches and Partition",
    );
  }
  if (truncation && !family.runtimeArgs && family !== FLAT) {
    throw mistake(truncation.span, "clauseNotAllowed", "in", "a distribution of single numbers");
  }
  const isContinuous = family.runtimeArgs && family.domain === "real";
  if (rounded && !(isContinuous && quantity.seriesType && quantity.axes.length === 1)) {
    const allowed = "data of single numbers with a continuous distribution";
    throw mistake(rounded.span, "clauseNotAllowed", "rounded", allowed);
  }
}

/** The declared type of a series has to suit its distribution, and fixes its shape. */
function fitToSeries(
  model: Model,
  quantity: Quantity,
  draw: TypedDraw,
  statement: DrawStatement,
): TypedDraw {
  const declared = quantity.type as QuantityType;
  const suitable = suitableTypes(draw);
  const { text, span } = statement.distribution.callee;
  if (quantity.plate.length > 1 && draw.shape.length > 0) {
    const hint = `Pick an element of each argument, or draw the whole row, as in ${quantity.name}[t] ~.`;
    throw mistake(
      span,
      "wrongShape",
      `A cell of ${quantity.name}`,
      "a single number",
      describeShape(draw.shape),
      hint,
    );
  }
  if (quantity.plate.length > 1 && draw.domain === "label") {
    const hint = `Code two levels as 0 and 1 for Bernoulli, or give each column a series of its own, declared as category.`;
    throw mistake(span, "wrongShape", `A cell of ${quantity.name}`, "a number", "a label", hint);
  }
  const vector = [...draw.args].find(([, { value }]) => value.dims.length === 1);
  if (vector && draw.eventRank === 0 && draw.domain !== "label" && declared.shape.length === 0) {
    const [name, { value, span }] = vector;
    const hint = `Pick an element, as in mu[s[t]], or declare data ${quantity.name}[t]: vector.`;
    throw mistake(
      span,
      "wrongShape",
      describeArgument(text, name),
      "a single number",
      describeShape(value.dims),
      hint,
    );
  }
  if (!suitable.includes(quantity.seriesType as string)) {
    throw mistake(span, "dataTypeMismatch", quantity.name, text, suitable[0]);
  }
  model.sizes.broadcast([declared.shape, draw.shape], statement.distribution.span);
  // Observed weights need no logs kept beside them.
  const domain =
    draw.domain === "binary" ? "integer" : draw.domain === "weights" ? "real" : draw.domain;
  const labelsOf = draw.labelsOf && (model.levelsOf(quantity) ?? draw.labelsOf);
  return { ...draw, shape: declared.shape, labelsOf, domain };
}

function suitableTypes({ domain, shape }: TypedDraw): string[] {
  if (domain === "matrix") return ["matrix"];
  if (domain === "label") return ["category", "int"];
  if (shape.length === 1) return ["vector"];
  return domain === "real" ? ["real", "int", "vector"] : ["int", "vector"];
}

/** What one `~` line makes: its family, its arguments and the type of its value. */
export function typeDraw(
  model: Model,
  quantity: Quantity,
  statement: DrawStatement,
  scope: Scope,
): TypedDraw {
  const family = familyOf(model, statement);
  const draw = new DrawTyper(model, quantity, statement, family, scope).type();
  checkClauses(statement, draw, quantity);
  return quantity.seriesType ? fitToSeries(model, quantity, draw, statement) : draw;
}
