import type { Span } from "../../grammar/index.js";
import type { CheckedModel } from "../check/check.js";
import { MOST } from "../check/limits.js";
import { type Report, mistake } from "../mistakes.js";
import { TRUE, number } from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Term, type Variable, isCall, isNumber } from "../term/term.js";
import { readsIn, rewriter, subterms } from "../term/traverse.js";
import { closureOf } from "../graph/components.js";
import { type Definition, type GraphNode, termsOf } from "../graph/graph.js";
import { ROWS_TRIED, type RowRead, evaluationOf, reachOf } from "./reach.js";

interface Evaluation {
  term: Term;
  span: Span;
  variable?: Variable;
}

function evaluationOfNode(node: GraphNode): Evaluation {
  return { term: evaluationOf(node, termsOf(node)), span: node.span, variable: node.variable };
}

function evaluationOfDefinition({ value, span }: Definition): Evaluation {
  return { term: evaluationOf({ binders: value.binders, guard: TRUE }, [value.body]), span };
}

function isSeries({ value }: Definition): boolean {
  return value.binders.some(({ dimension }) => dimension.kind === "rows");
}

/** The rows after the first at which a term may read differently. */
function rowsToTry({ term }: Evaluation): number[] {
  const varies = subterms([term]).some((part) => isCall(part, "place"));
  return Array.from({ length: varies ? ROWS_TRIED + 1 : 1 }, (_, past) => past);
}

function rowReads(evaluation: Evaluation, lagRows: number): RowRead[] {
  return rowsToTry(evaluation).flatMap((past) => reachOf(evaluation.term, lagRows, past).rows);
}

const isOfData = ({ read }: RowRead): boolean => read.variable.role === "data";

/** What a fit evaluates: the factors, the reported definitions, and the recursions that they use. */
function evaluationsInUse(model: CheckedModel): Evaluation[] {
  const direct = [
    ...model.factors.map(evaluationOfNode),
    ...model.definitions.filter((definition) => !isSeries(definition)).map(evaluationOfDefinition),
  ];
  const linesOf = (variable: Variable): GraphNode[] =>
    model.assignments.filter((assignment) => assignment.variable === variable);
  const used = closureOf(
    direct.flatMap(({ term }) => [...term.variables]),
    (variable) =>
      linesOf(variable).flatMap((line) => termsOf(line).flatMap((term) => [...term.variables])),
  );
  return [...direct, ...[...used].flatMap(linesOf).map(evaluationOfNode)];
}

/** The fewest rows to condition on, such that every lag of data that is evaluated exists. */
export function findLagRows(model: CheckedModel, report: Report): number {
  const evaluations = evaluationsInUse(model);
  let lagRows = 0;
  for (;;) {
    const reads = evaluations
      .flatMap((evaluation) => rowReads(evaluation, lagRows))
      .filter(isOfData);
    const shortfall = reads.reduce((most, { place }) => Math.max(most, -place), 0);
    if (shortfall === 0) {
      for (const series of model.series) {
        const own = reads.filter(({ read }) => read.variable === series.variable);
        series.lagRowsRead = own.reduce((most, { place }) => Math.max(most, lagRows - place), 0);
      }
      return lagRows;
    }
    lagRows += shortfall;
    if (lagRows > MOST.lagRows) {
      report.add(mistake(evaluations[0].span, "tooLarge", "lag rows", MOST.lagRows));
      return 0;
    }
  }
}

/** Reports reads before the first row of what is not data, and subscripts outside their array. */
export function checkReach(model: CheckedModel, lagRows: number, report: Report): void {
  const strict = [
    ...[...model.factors, ...model.assignments].map(evaluationOfNode),
    ...model.definitions.filter((definition) => !isSeries(definition)).map(evaluationOfDefinition),
  ];
  const reported = new Set<Variable>();
  for (const evaluation of strict) {
    const early = rowReads(evaluation, lagRows).find(
      (row) => !isOfData(row) && row.place < lagRows && !reported.has(row.read.variable),
    );
    if (!early) continue;
    const { variable } = early.read;
    reported.add(variable);
    // A line for the first row stands in for the variable's own line there, and for no other.
    const isOwnLag = evaluation.variable === variable;
    report.add(mistake(evaluation.span, "noStart", variable.name, lagRows - early.place, isOwnLag));
  }
  for (const { term } of [
    ...strict,
    ...model.definitions.filter(isSeries).map(evaluationOfDefinition),
  ]) {
    for (const { origin, position, size } of reachOf(term, lagRows, ROWS_TRIED).outside) {
      const last = isNumber(size) ? String(size.value) : "the end";
      report.add(mistake(origin.span, "outOfRange", origin.text, position + 1, last));
    }
  }
}

/** A defined series that nothing uses begins where its own lags exist. */
export function firstPlaceOf(definition: Definition, lagRows: number): number {
  if (!isSeries(definition)) return lagRows;
  const evaluation = evaluationOfDefinition(definition);
  const shortfalls = rowsToTry(evaluation).map((past) => {
    const { rows } = reachOf(evaluation.term, lagRows, past);
    const worst = rows.reduce(
      (most, row) => Math.max(most, (isOfData(row) ? 0 : lagRows) - row.place),
      0,
    );
    return worst > 0 ? past + worst : 0;
  });
  return lagRows + Math.max(...shortfalls);
}

/** Makes room for as many drawn positions before the first row as the model reads. */
export function sizePresamples(model: CheckedModel, terms: readonly Term[], lagRows: number): void {
  const atFirstRow = rewriter((term) =>
    isCall(term, "place", "lagRows") ? number(lagRows) : undefined,
  );
  for (const variable of model.latents) {
    const axis = variable.axes.findIndex(({ kind, size }) => kind === "finite" && !size);
    if (axis < 0) continue;
    const depths = readsIn(terms, variable).map(({ args }) => rangeOf(atFirstRow(args[axis])).high);
    variable.axes[axis].size = number(1 + Math.max(0, ...depths.filter(Number.isFinite)));
  }
}

/** Warns of a definition that is only reported, and yet takes rows out of the likelihood. */
export function warnOfLaterStart(model: CheckedModel, lagRows: number, report: Report): void {
  const reported = model.definitions.filter((definition) => !isSeries(definition));
  const needs = (definitions: Definition[]): number =>
    findLagRows({ ...model, definitions, series: [] }, report);
  if (lagRows === 0 || reported.length === 0 || needs([]) === lagRows) return;
  const { name, span } =
    reported.find((definition) => needs([definition]) === lagRows) ?? reported[0];
  report.add(mistake(span, "definitionDelaysStart", name, lagRows), "warning");
}
