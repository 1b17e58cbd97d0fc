import type { Span } from "../../grammar/index.js";
import { isMeasure } from "../term/measure.js";
import type { DataSummary } from "../graph/graph.js";
import { mistake } from "../mistakes.js";
import {
  ONE,
  at,
  call,
  divide,
  number,
  read,
  reduce,
  sizeOf,
  square,
  subtract,
} from "../term/algebra.js";
import {
  type Dimension,
  EVERYTHING,
  type Reduction,
  type Term,
  type Variable,
  fixedSize,
  newBinder,
} from "../term/term.js";
import type { CallSite } from "./functions.js";
import { OPEN_AXIS, type Value, describeShape, scalarTerm, tensorOf } from "./value.js";

const MOST_UNROLLED = 12;
const OPERATION_OF = { sum: "+", prod: "*", min: "min", max: "max" } as const;

/** Short literal axes are unrolled. Named ones never are, so that their symmetry stays visible. */
export function reduceOver(
  reduction: Reduction,
  dimension: Dimension,
  span: Span,
  body: (position: Term) => Term,
): Term {
  if (dimension === OPEN_AXIS) throw mistake(span, "needsOver", "onehot");
  const size = fixedSize(dimension) ?? Infinity;
  if (!dimension.declared && size <= MOST_UNROLLED) {
    const terms = Array.from({ length: size }, (_, position) => body(number(position)));
    return terms.reduce((left, right) => call(OPERATION_OF[reduction], left, right));
  }
  const binder = newBinder(dimension, dimension.declared ? dimension.name : "i");
  const term = body(at(binder));
  const summable = dimension.kind === "slots" && reduction === "sum" && isMeasure(term, binder);
  if (dimension.twin && !summable) throw mistake(span, "wholeUnbounded", dimension.name);
  return reduce(reduction, [binder], term);
}

/** Over the rows, a series is reduced column by column; anything else, to one number. */
export function reduceValue(reduction: Reduction, value: Value, span: Span): Value {
  const reduced = value.dims[0]?.kind === "rows" ? 1 : value.dims.length;
  const from = (before: Term[], after: readonly Term[]): Term =>
    before.length === reduced
      ? value.element([...before, ...after])
      : reduceOver(reduction, value.dims[before.length], span, (position) =>
          from([...before, position], after),
        );
  return { dims: value.dims.slice(reduced), element: (positions) => from([], positions) };
}

function isOfData(term: Term): boolean {
  return [...term.variables].every(({ role }) => role === "data" || role === "summary");
}

/** A statistic of the data as a constant, if the value is a series made of data alone. */
function summaryOf(
  site: CallSite,
  statistic: DataSummary["statistic"],
  value: Value,
  positions: readonly Term[],
  probability?: Term,
): Term | undefined {
  if (value.dims[0]?.kind !== "rows") return undefined;
  const of = tensorOf(value);
  if (!isOfData(of.body) || (probability && !isOfData(probability))) return undefined;
  const free = new Set([...of.body.free, ...(probability?.free ?? [])]);
  const outer = [...free].filter((binder) => !of.binders.includes(binder));
  if (outer.some(({ dimension }) => dimension.kind !== "finite")) return undefined;

  const { report, summaries } = site.model;
  const name = report.textOf(site.span) + (outer.length > 0 ? ` at ${site.span.start}` : "");
  let variable: Variable | undefined = summaries.find(
    (old) => old.variable.name === name,
  )?.variable;
  if (!variable) {
    const [row, ...own] = of.binders;
    const columns = statistic === "cov" ? [...own, ...own] : own;
    const spread = ["sd", "var"].includes(statistic);
    variable = {
      name,
      role: "summary",
      axes: [...outer, ...columns].map((binder) => binder.dimension),
      eventRank: 0,
      domain: "real",
      range: spread ? { low: 0, high: Infinity } : EVERYTHING,
      span: site.span,
    };
    const binders = [row, ...outer, ...own];
    summaries.push({ variable, statistic, of: { ...of, binders }, probability });
  }
  return read(variable, [...outer.map(at), ...positions]);
}

function countOf(value: Value, span: Span): Term {
  if (value.dims[0]?.kind === "rows") return reduceOver("sum", value.dims[0], span, () => ONE);
  return value.dims.reduce((count, dimension) => call("*", count, sizeOf(dimension)), ONE);
}

function meanOf(value: Value, span: Span, positions: readonly Term[]): Term {
  return divide(reduceValue("sum", value, span).element(positions), countOf(value, span));
}

function varianceOf(value: Value, span: Span, positions: readonly Term[]): Term {
  const mean = meanOf(value, span, positions);
  const squares: Value = {
    dims: value.dims,
    element: (inner) => square(subtract(value.element(inner), mean)),
  };
  const sum = reduceValue("sum", squares, span).element(positions);
  return divide(sum, subtract(countOf(value, span), ONE));
}

/** `mean`, `sd` and their like: a constant for data, and a plain reduction for anything else. */
export function statisticOf(
  statistic: DataSummary["statistic"],
  site: CallSite,
  [value, probability]: Value[],
): Value {
  const { span, name } = site;
  if (value.dims.length === 0) {
    const hint = `Leave out the subscript: ${name}(y).`;
    throw mistake(
      span,
      "wrongShape",
      `The argument of ${name}`,
      "a series or an array",
      describeShape([]),
      hint,
    );
  }
  const { dims } = reduceValue("sum", value, span);
  if (statistic === "cov" && dims.length !== 1) {
    throw mistake(span, "functionArguments", name, "cov(y), for data y[t]: vector");
  }
  const element = (positions: readonly Term[]): Term => {
    const level = probability && scalarTerm(probability, "The probability", span);
    if (level?.kind === "number" && !(level.value >= 0 && level.value <= 1)) {
      throw mistake(span, "outsideSupport", "The probability", "between 0 and 1");
    }
    const constant = summaryOf(site, statistic, value, positions, level);
    if (constant) return constant;
    switch (statistic) {
      case "mean":
        return meanOf(value, span, positions);
      case "var":
        return varianceOf(value, span, positions);
      case "sd":
        return call("sqrt", varianceOf(value, span, positions));
      case "min":
      case "max":
        return reduceValue(statistic, value, span).element(positions);
      default:
        throw mistake(span, "summaryNotConstant", name);
    }
  };
  return { dims: statistic === "cov" ? [...dims, ...dims] : dims, element };
}
