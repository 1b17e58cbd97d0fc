import type { DrawStatement, ParsedModel } from "../../grammar/index.js";
import type { Assignment, Definition, Factor, Graph, SeriesNode } from "../graph/graph.js";
import { type Report, WHOLE_MODEL, mistake } from "../mistakes.js";
import { read } from "../term/algebra.js";
import { type Variable, elementCount } from "../term/term.js";
import { checkArgumentValues } from "./argument-values.js";
import { pointMass } from "./breaks.js";
import { ageAssignments } from "./durations.js";
import { factorOfRequirement, factorOfTerm, factorsOfDraw } from "./factors.js";
import { inferTypes } from "./infer.js";
import { checkKeySets, isReportable, keyAssignments } from "./keys.js";
import { MOST, checkBranches, checkNodeSize } from "./limits.js";
import { Model } from "./model.js";
import { checkNames } from "./names.js";
import type { Quantity } from "./quantity.js";
import { checkRunSets, runFactors } from "./runs.js";
import { SupportChecker, checkSupports, narrowRanges } from "./supports.js";
import { collectSymbols } from "./symbols.js";
import { checkOperands, withTargets } from "./transforms.js";
import { tensorOf } from "./value.js";
import { warnOfNoData, warnOfUnused } from "./warnings.js";

/** A model's statements as terms, before its first row and its order are settled. */
export interface CheckedModel extends Omit<Graph, "lagRows" | "order" | "notes"> {
  /** The chains that have a `[first]` or `[before]` line. */
  started: Set<Variable>;
}

function seriesOf(model: Model, quantity: Quantity): SeriesNode {
  const variable = quantity.variable as Variable;
  const series: SeriesNode = {
    variable,
    type: quantity.seriesType ?? "real",
    axis: model.seriesAxis(quantity.name),
    lagRowsRead: 0,
  };
  const draws = quantity.clauses
    .filter(({ isPresample }) => !isPresample)
    .map(({ statement }) => statement)
    .filter((statement): statement is DrawStatement => statement.kind === "draw");
  const steps = draws.map(
    ({ rounded }) => rounded && model.constantOf(rounded, "The step of rounding"),
  );
  const [step] = steps;
  const odd = draws.find((_, line) => steps[line] !== step);
  if (odd) throw mistake(odd.span, "roundingDiffers", quantity.name);
  if (step === undefined) return series;
  if (!(step > 0 && step < Infinity)) {
    throw mistake(
      draws[0].rounded?.span ?? draws[0].span,
      "outsideSupport",
      "The step of rounding",
      "positive",
    );
  }
  const exact: Variable = { ...variable, name: `${variable.name} unrounded`, role: "auxiliary" };
  return { ...series, exact: { variable: exact, step } };
}

function checkSize({ axes, span, name }: Quantity): void {
  if (axes.length > MOST.axes) throw mistake(span, "tooLarge", `axes in ${name}`, MOST.axes);
  const count = elementCount(axes, 1);
  if (count > MOST.elements) throw mistake(span, "tooLarge", `elements in ${name}`, MOST.elements);
}

class Lowering {
  readonly factors: Factor[] = [];
  readonly assignments: Assignment[] = [];
  readonly definitions: Definition[] = [];
  readonly series: SeriesNode[] = [];

  constructor(private readonly model: Model) {}

  add(quantity: Quantity): void {
    const { model } = this;
    checkSize(quantity);
    const series = quantity.seriesType && seriesOf(model, quantity);
    if (series) this.series.push(series);
    const drawn = series?.exact?.variable ?? quantity.variable;
    for (const clause of quantity.clauses) {
      model.report.attempt(() => {
        const { guard, statement, isPresample } = clause;
        const { span } = statement;
        const { binders, body } = quantity.valueOf(clause);
        const pinned = quantity.pinnedLabel(clause);
        if (pinned) this.factors.push(pointMass({ variable: drawn, binders, guard, span }, pinned));
        if (quantity.stored && !isPresample) {
          const variable = quantity.stored;
          this.assignments.push({
            kind: "assignment",
            variable,
            binders,
            guard,
            value: body,
            span,
          });
        }
        if (statement.kind !== "draw") return;
        const variable = (isPresample ? quantity.presample : drawn) as Variable;
        this.factors.push(...factorsOfDraw(model, quantity, clause, variable));
      });
    }
    // A lag or a window that is drawn reaches as far back as its prior allows.
    if (drawn?.role === "latent" && read(drawn, []).integer && !drawn.labelsOf?.twin)
      narrowRanges(this.factors.filter(({ variable }) => variable === drawn));
    if (!quantity.isDefined) return;
    const { name, span } = quantity;
    this.definitions.push({ name, span, value: tensorOf(quantity.asValue()), firstPlace: 0 });
  }
}

/** A chain's default start follows from the prior of its weights, which a mistake may have cost. */
function withoutOrphanedChains(factors: readonly Factor[]): Factor[] {
  const drawn = new Set(factors.map(({ variable }) => variable));
  const isOrphan = (variable: Variable): boolean =>
    variable.domain === "weights" && !drawn.has(variable);
  return factors.filter(
    ({ args }) => ![...(args.probabilities?.body.variables ?? [])].some(isOrphan),
  );
}

/** Checks names, types, shapes and supports. What is free of mistakes comes back as terms. */
export function checkStatements(
  written: ParsedModel,
  overrides: ReadonlyMap<string, number>,
  report: Report,
): CheckedModel | undefined {
  const parsed = withTargets(written, report);
  const symbols = collectSymbols(parsed, report);
  const model = new Model(
    symbols,
    checkNames(parsed.statements, symbols, report),
    report,
    overrides,
  );
  const named = (kind: string): string[] =>
    [...symbols.declared]
      .filter(([, declaration]) => declaration.kind === kind)
      .map(([name]) => name);

  for (const name of overrides.keys()) {
    if (named("const").includes(name) || symbols.broken.has(name)) continue;
    report.add(mistake(WHOLE_MODEL, "unknownConstant", name, named("const")));
  }
  const constants = new Map<string, number>();
  for (const name of named("const"))
    report.attempt(() => constants.set(name, model.constant(name)));
  for (const name of named("index")) report.attempt(() => model.dimension(name));
  const quantities = named("quantity").flatMap(
    (name) => report.attempt(() => model.quantity(name)) ?? [],
  );

  const isDrawn = ({ clauses }: Quantity): boolean =>
    clauses.some(({ statement }) => statement.kind === "draw");
  const typed = report.attempt(() => {
    if (quantities.filter(isDrawn).length > MOST.drawnNames)
      throw mistake(WHOLE_MODEL, "tooLarge", "drawn variables", MOST.drawnNames);
    return inferTypes(model, quantities);
  });
  if (!typed) return undefined;

  const lowering = new Lowering(model);
  for (const quantity of typed) {
    if (!quantity.failed) report.attempt(() => lowering.add(quantity));
  }
  const { factors, assignments, definitions, series } = lowering;
  for (const statement of symbols.requirements) {
    if (model.faulty.has(statement)) continue;
    report.attempt(() => factors.push(factorOfRequirement(model, statement)));
  }
  for (const statement of symbols.likelihoodTerms) {
    if (!model.faulty.has(statement))
      report.attempt(() => factors.push(factorOfTerm(model, statement)));
  }
  assignments.push(...ageAssignments(model));
  factors.push(...runFactors(model));
  report.attempt(() => checkRunSets(model, quantities));
  assignments.push(...keyAssignments(model));
  report.attempt(() => checkKeySets({ factors, assignments, definitions }, quantities));
  for (const node of [...factors, ...assignments]) report.attempt(() => checkNodeSize(node));
  for (const { value, span } of definitions)
    report.attempt(() => checkBranches([value.body], span));
  if (report.diagnostics.some(({ code }) => code === "too-branched")) return undefined;
  checkOperands(factors, assignments, report);
  narrowRanges(factors);
  const supports = new SupportChecker(factors);
  const draws = parsed.statements.filter((statement) => statement.kind === "draw");
  checkArgumentValues(model, draws, supports);
  checkSupports([...factors, ...assignments], supports, report);
  if (!report.failed && !factors.some(({ variable }) => variable))
    report.add(mistake(WHOLE_MODEL, "emptyModel"));
  if (!report.failed) warnOfUnused(parsed, quantities, report);
  if (parsed.mistakes.length + parsed.transformedDraws.length === 0)
    warnOfNoData(parsed, quantities, report);

  const inTextOrder = <Item extends { span: { start: number } }>(items: Item[]): Item[] =>
    items.toSorted((a, b) => a.span.start - b.span.start);
  const variables = quantities.flatMap(({ presample, variable }) => [presample, variable]);
  const hasStart = ({ clauses }: Quantity): boolean =>
    clauses.some(({ places }) => places.includes("first") || places.includes("before"));
  return {
    rows: model.rows,
    sequenceColumn: model.sequenceColumn,
    constants,
    latents: [...variables, ...model.runs.values()].filter(
      (variable): variable is Variable => variable?.role === "latent",
    ),
    series: series.toSorted((a, b) => a.variable.span.start - b.variable.span.start),
    summaries: model.summaries,
    definitions: inTextOrder(definitions.filter(isReportable)),
    factors: inTextOrder(report.failed ? withoutOrphanedChains(factors) : factors),
    assignments: inTextOrder(assignments),
    sizeChecks: model.sizes.checks,
    started: new Set(quantities.filter(hasStart).flatMap(({ variable }) => variable ?? [])),
  };
}
