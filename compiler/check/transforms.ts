import {
  type DrawStatement,
  type Expression,
  type Name,
  type ParsedModel,
  type Statement,
  type Subscript,
  type TransformedDraw,
  childrenOf,
} from "../../grammar/index.js";
import { inputsBehind } from "../graph/dependence.js";
import { type Assignment, type Factor, linksOf } from "../graph/graph.js";
import { type Report, mistake } from "../mistakes.js";
import { at } from "../term/algebra.js";
import { linksTo } from "../term/invertible.js";
import type { Binder } from "../term/term.js";
import { replacer } from "../term/traverse.js";
import type { Model } from "./model.js";
import type { Scope } from "./scope.js";
import { namesIn } from "./syntax.js";
import { expectRank } from "./value.js";

/** `y[t]` or `y[first]`, of data. */
type Cell = Subscript & { base: Name; subscripts: [Name] };

const isFirst = (row?: Expression): boolean => row?.kind === "name" && row.text === "first";
const lineFor = (name: Name, [row]: Expression[]): string => `${name.text} ${isFirst(row)}`;
const lineOf = ({ base, subscripts }: Cell): string => lineFor(base, subscripts);

/** A function that lists, from the left, the cells that a left side could be the model of. */
function cellFinder(statements: readonly Statement[]): (left: Expression) => Cell[] {
  const series = statements.flatMap((line) => (line.kind === "data" ? [line.target] : []));
  const rows = [
    ...series.flatMap(({ subscripts }) => subscripts.flatMap(namesIn)),
    ...statements.flatMap((line) =>
      line.kind === "index" && line.range.kind === "rows" ? line.names.flatMap(namesIn) : [],
    ),
    "first",
  ];
  const isCell = (expression: Expression): expression is Cell => {
    if (expression.kind !== "subscript" || expression.subscripts.length > 1) return false;
    const { base, subscripts } = expression;
    const isData = base.kind === "name" && series.some(({ name }) => name.text === base.text);
    return isData && subscripts[0].kind === "name" && rows.includes(subscripts[0].text);
  };
  const cellsIn = (expression: Expression): Cell[] =>
    isCell(expression) ? [expression] : childrenOf(expression).flatMap(cellsIn);
  return (left) => {
    const cells = cellsIn(left);
    const general = cells.filter(({ subscripts }) => !isFirst(subscripts[0]));
    return general.length > 0 ? general : cells;
  };
}

function drawOf({ left, ...rest }: TransformedDraw, cell: Cell): DrawStatement {
  const target = { name: cell.base, subscripts: cell.subscripts, span: cell.span };
  return { ...rest, kind: "draw", target, transform: { left, cell } };
}

/**
 * The model with each transformed draw among its statements, as a draw of the leftmost cell of
 * data in it that no other line models. Those that have no such cell are reported, and stay apart.
 */
export function withTargets(parsed: ParsedModel, report: Report): ParsedModel {
  const cellsIn = cellFinder(parsed.statements);
  const statements = [...parsed.statements];
  const brokenNames = [...parsed.brokenNames];
  const unplaced: TransformedDraw[] = [];
  const taken = new Set(
    statements.flatMap((line) =>
      line.kind === "draw" ? [lineFor(line.target.name, line.target.subscripts)] : [],
    ),
  );
  const choices = ({ left }: TransformedDraw): number => new Set(cellsIn(left).map(lineOf)).size;
  for (const draw of parsed.transformedDraws.toSorted((a, b) => choices(a) - choices(b))) {
    const cells = cellsIn(draw.left);
    const cell = cells.find((one) => !taken.has(lineOf(one))) ?? cells.at(0);
    if (cell) {
      taken.add(lineOf(cell));
      statements.push(drawOf(draw, cell));
      continue;
    }
    const names = namesIn(draw.left);
    if (!names.some((name) => parsed.brokenNames.includes(name)))
      report.add(mistake(draw.left.span, "transformWithoutData"));
    const isDeclared = (name: string): boolean =>
      statements.some((line) => line.kind === "index" && line.names.some((n) => n.text === name));
    brokenNames.push(...names.filter((name) => !isDeclared(name)));
    unplaced.push(draw);
  }
  statements.sort((a, b) => a.span.start - b.span.start);
  return { ...parsed, statements, transformedDraws: unplaced, brokenNames };
}

/** A factor of a cell, made into one of the transform that its line has on the left. */
export function transformed(
  model: Model,
  factor: Factor,
  { transform, distribution }: DrawStatement,
  scope: Scope,
  shape: readonly Binder[],
): Factor {
  if (!transform) return factor;
  const { span } = transform.left;
  const name = model.report.textOf(transform.cell.span);
  if (factor.family.domain !== "real") {
    const { callee } = distribution;
    throw mistake(callee.span, "transformNotContinuous", callee.text, name);
  }
  const [left, written] = [transform.left, transform.cell].map((e) => model.evaluate(e, scope));
  expectRank(left, [shape.length], `Like ${name}, its transform`, span);
  const cell = factor.value.body;
  const positions = shape.map(at);
  // As written, the cell is the recorded value, or a choice between that and `y[before]`.
  const body = replacer([written.element(positions)], [cell])(left.element(positions));
  const links = linksTo(cell, body);
  if (links === "repeated") throw mistake(span, "transformRepeats", name);
  if (links === "not invertible") throw mistake(span, "transformNotInvertible", name);
  const text = model.report.textOf(span);
  return { ...factor, value: { ...factor.value, body }, transform: { cell, text, span } };
}

/** No rule looks for a parameter in a Jacobian, so a transform must be made of data alone. */
export function checkOperands(factors: Factor[], assignments: Assignment[], report: Report): void {
  for (const factor of factors) {
    const operands = linksOf(factor).flatMap((link) => link.operands);
    const inputs = [...inputsBehind({ factors, assignments }, operands)];
    const drawn = inputs.find(({ role }) => role === "latent");
    if (drawn && factor.transform)
      report.add(mistake(factor.transform.span, "transformOfParameter", drawn.name));
  }
}
