import type { DataStatement, Span } from "../../grammar/index.js";
import type { SeriesType } from "../../runtime/description.js";
import { Echo, mistake } from "../mistakes.js";
import { ONE, add, at, call, choose, read, subtract } from "../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Domain,
  type Tensor,
  type Term,
  type Variable,
  isLabel,
  isNumber,
} from "../term/term.js";
import { elementOf, substitute } from "../term/traverse.js";
import { type Clause, clausesOf } from "./clauses.js";
import type { Model } from "./model.js";
import { positionIn } from "./subscripts.js";
import { suggest } from "./suggest.js";
import type { QuantityDeclaration } from "./symbols.js";
import { type Value, newVariable, scalarValue, tensorOf } from "./value.js";

export interface QuantityType {
  /** The axes beyond those on the left of its lines. */
  shape: readonly Dimension[];
  eventRank: number;
  domain: Domain;
  labelsOf?: Dimension;
}

export const SERIES_TYPES: readonly SeriesType[] = ["real", "int", "category", "vector", "matrix"];

/** A name that is data, drawn, defined, or drawn at some positions and defined at others. */
export class Quantity {
  readonly name: string;
  readonly span: Span;
  readonly plate: readonly Dimension[];
  readonly clauses: readonly Clause[];
  readonly seriesType?: SeriesType;
  type?: QuantityType;
  failed: boolean = false;
  /** The series, or the drawn positions. */
  readonly variable?: Variable;
  /** The positions before the first row, where they are drawn; its row axis counts backwards. */
  readonly presample?: Variable;
  /** Set for a definition that refers back to itself, which cannot be inlined. */
  stored?: Variable;
  private readonly presampleAxis: Dimension;
  private readonly definitions = new Map<Clause, Tensor | "unfinished">();

  static axisOfSeries({ target: { name }, type }: DataStatement): Dimension {
    const size = newVariable(`size(${name.text})`, "summary", name.span);
    Object.assign(size, { domain: "integer", range: { low: 1, high: Infinity } });
    const levelsOf = type?.text === "category" ? name.text : undefined;
    return { name: size.name, kind: "finite", size: read(size, []), declared: true, levelsOf };
  }

  constructor(
    private readonly model: Model,
    { name, data, ...declaration }: QuantityDeclaration,
  ) {
    this.name = name.text;
    this.span = name.span;
    const statements = [...declaration.lines, ...(data ? [data] : [])];
    if (statements.some((statement) => model.faulty.has(statement))) throw new Echo();
    const { plate, clauses } = clausesOf(model, { name, data, ...declaration });
    // Lines such as `x[t, i] ~` give vector data cell by cell.
    const isByCell = data?.type?.text === "vector" && plate.length === 2;
    this.plate = data && !isByCell ? [model.rows] : plate;
    this.clauses = clauses;
    this.presampleAxis = { name: `${name.text} before`, kind: "finite", declared: true };

    const draws = clauses.filter(({ statement }) => statement.kind === "draw");
    if (draws.some(({ isPresample }) => isPresample)) {
      if (model.sequenceColumn) throw mistake(name.span, "presampleWithSequences", name.text);
      let presampleName = `${name.text}_before`;
      while (model.symbols.declared.has(presampleName)) presampleName += "_";
      this.presample = newVariable(presampleName, "latent", name.span);
    }
    if (data || draws.some(({ isPresample }) => !isPresample)) {
      this.variable = newVariable(name.text, data ? "data" : "latent", name.span);
    }
    if (data) this.seriesType = this.declareSeries(data, plate);
  }

  get axes(): Dimension[] {
    return [...this.plate, ...(this.type?.shape ?? [])];
  }

  setType(type: QuantityType): void {
    this.type = type;
    const { eventRank, domain, labelsOf } = type;
    const drawn = { axes: this.axes, eventRank, domain, labelsOf };
    if (this.variable) Object.assign(this.variable, drawn);
    if (this.stored) this.stored.axes = this.axes;
    if (this.presample) {
      const axes = this.axes.map((axis) => (axis.kind === "rows" ? this.presampleAxis : axis));
      Object.assign(this.presample, drawn, { axes });
    }
  }

  /** Until its type is inferred, a quantity passes for a plain number at each position. */
  asValue(): Value {
    if (this.failed) throw new Echo();
    return {
      dims: this.axes,
      labelsOf: this.stored ? undefined : this.type?.labelsOf,
      element: (positions) => this.elementAt(positions),
    };
  }

  /** The label that a line such as `s[first] = 1` fixes, as it is stored. */
  pinnedLabel(clause: Clause): Term | undefined {
    const isDiscrete = this.type && isLabel(this.type);
    if (clause.statement.kind === "draw" || clause.isPresample) return undefined;
    if (!this.variable || !isDiscrete || this.stored) return undefined;
    const { body } = this.valueOf(clause);
    if (!isNumber(body)) return undefined;
    return this.type?.domain === "label" ? subtract(body, ONE) : body;
  }

  /** Whether some position inside the rows is given by `=` and has no storage that is drawn. */
  get isDefined(): boolean {
    return this.clauses.some(
      (clause) =>
        clause.statement.kind === "definition" && !clause.isPresample && !this.pinnedLabel(clause),
    );
  }

  /** What one line gives, in terms of its binders and then one for each axis of the shape. */
  valueOf(clause: Clause): Tensor {
    const known = this.definitions.get(clause);
    if (known === "unfinished") throw mistake(clause.statement.span, "cycle", [this.name]);
    if (known) return known;
    this.definitions.set(clause, "unfinished");
    try {
      const { binders, body } = tensorOf(this.lineValue(clause), this.type?.shape);
      const tensor = { binders: [...clause.binders, ...binders], body };
      this.definitions.set(clause, tensor);
      return tensor;
    } catch (error) {
      this.definitions.delete(clause);
      throw error;
    }
  }

  /** Forgets what was worked out while types were still provisional. */
  forgetValues(): void {
    this.definitions.clear();
  }

  private lineValue({ statement, scope, binders, isPresample }: Clause): Value {
    const { shape = [], labelsOf } = this.type ?? {};
    if (statement.kind === "draw") {
      const own = binders.map((binder) => storedPosition(binder, isPresample));
      const variable = (isPresample ? this.presample : this.variable) as Variable;
      return { dims: shape, element: (rest) => userValue(variable, [...own, ...rest]) };
    }
    const { span } = statement.value;
    const value = this.model.evaluate(statement.value, scope);
    if (this.model.sizes.broadcast([shape, value.dims], span).length > shape.length) {
      throw mistake(statement.span, "linesDisagree", this.name);
    }
    if (!labelsOf || value.labelsOf === labelsOf) return value;
    return scalarValue(add(positionIn(this.model, labelsOf, value, span), ONE));
  }

  private elementAt(positions: readonly Term[]): Term {
    const presample = this.clauses.filter(({ isPresample }) => isPresample);
    const others = this.clauses.filter(({ isPresample }) => !isPresample);
    const storage = this.stored ?? (this.isDefined ? undefined : this.variable);
    const inside = storage ? userValue(storage, positions) : this.pickLine(others, positions);
    if (presample.length === 0) return inside;
    const row = positions[this.plate.findIndex((axis) => axis.kind === "rows")];
    const isBefore = call("<", call("place", row), call("lagRows"));
    return choose(isBefore, this.pickLine(presample, positions), inside);
  }

  private pickLine(clauses: readonly Clause[], positions: readonly Term[]): Term {
    const generality = (clause: Clause): number =>
      clause.places.filter((place) => typeof place === "object").length;
    const [general, ...special] = clauses.toSorted((a, b) => generality(b) - generality(a));
    return special.reduce(
      (otherwise, clause) =>
        choose(
          substitute(clause.guard, clause.binders, positions),
          elementOf(this.valueOf(clause), positions),
          otherwise,
        ),
      elementOf(this.valueOf(general), positions),
    );
  }

  private declareSeries(data: DataStatement, plate: readonly Dimension[]): SeriesType {
    const { model, name } = this;
    const [row, ...more] = data.target.subscripts;
    const isIndex = row?.kind === "name" && model.symbols.declared.get(row.text)?.kind === "index";
    if (row?.kind === "name" && model.symbols.broken.has(row.text)) throw new Echo();
    if (!isIndex || more.length > 0 || model.dimension(row.text) !== model.rows) {
      throw mistake(data.target.span, "dataNeedsRows", name);
    }
    for (const { statement, isPresample } of this.clauses) {
      const { span } = statement.target;
      if (statement.kind === "definition" && !isPresample) throw mistake(span, "dataDefined", name);
      if (plate.length !== this.plate.length || plate[0] !== model.rows) {
        throw mistake(span, "targetsDisagree", name, model.report.lineOf(data.span));
      }
    }
    const type = SERIES_TYPES.find((known) => known === (data.type?.text ?? "real"));
    if (!type) {
      const { text, span } = data.type ?? data.target.name;
      throw mistake(span, "unknownType", text, suggest(text, SERIES_TYPES));
    }
    const axis = model.seriesAxis(name);
    const [, cells] = this.plate;
    if (cells && (cells.kind !== "finite" || this.presample))
      throw mistake(
        this.clauses[0].statement.target.span,
        "targetsDisagree",
        name,
        model.report.lineOf(data.span),
      );
    if (cells) model.sizes.unify(cells, axis, this.clauses[0].statement.target.span);
    const types: Record<SeriesType, QuantityType> = {
      real: { shape: [], eventRank: 0, domain: "real" },
      int: { shape: [], eventRank: 0, domain: "integer" },
      category: { shape: [], eventRank: 0, domain: "label", labelsOf: axis },
      vector: { shape: cells ? [] : [axis], eventRank: 0, domain: "real" },
      matrix: { shape: [axis, axis], eventRank: 2, domain: "matrix" },
    };
    this.setType(types[type]);
    return type;
  }
}

/** Labels are stored from 0 and seen from 1. */
function userValue(variable: Variable, positions: readonly Term[]): Term {
  const stored = read(variable, positions);
  return variable.domain === "label" ? add(stored, ONE) : stored;
}

function storedPosition(binder: Binder, isPresample: boolean): Term {
  if (!isPresample || binder.dimension.kind !== "rows") return at(binder);
  return subtract(subtract(call("lagRows"), ONE), call("place", at(binder)));
}
