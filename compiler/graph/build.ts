import type { CheckedModel } from "../check/check.js";
import { REQUIREMENT } from "../distributions/structured.js";
import { type Report, mistake } from "../mistakes.js";
import { isNumber } from "../term/term.js";
import { inputsBehind } from "./dependence.js";
import { checkReach, findLagRows, firstPlaceOf, sizePresamples } from "./first-row.js";
import { type Graph, mapNode, modelledVariable, priorsOf, termsOf } from "./graph.js";
import { orderNodes } from "./order.js";
import { settler } from "./reach.js";
import { withDefaultStarts } from "./starts.js";

function checkRequirements(model: CheckedModel, report: Report): void {
  for (const { family, value, span } of model.factors) {
    if (family !== REQUIREMENT) continue;
    if (isNumber(value.body, 0)) report.add(mistake(span, "requirementNeverHolds"));
    const inputs = inputsBehind(model, [value.body]);
    const modelled = model.series.find(
      (series) =>
        inputs.has(series.variable) && priorsOf(model, modelledVariable(series)).length > 0,
    );
    if (modelled) report.add(mistake(span, "requirementOnData", modelled.variable.name));
  }
}

/** Settles how chains start, which row is the first to be modelled, and what depends on what. */
export function buildGraph(checked: CheckedModel, report: Report): Graph {
  const starts = withDefaultStarts(checked);
  const model = { ...checked, factors: starts.factors };
  const lagRows = findLagRows(model, report);
  checkReach(model, lagRows, report);
  checkRequirements(model, report);
  const terms = [...model.factors, ...model.assignments].flatMap(termsOf);
  sizePresamples(model, [...terms, ...model.definitions.map(({ value }) => value.body)], lagRows);

  const settle = settler(lagRows);
  const settled = {
    ...model,
    lagRows,
    factors: model.factors
      .map((factor) => mapNode(factor, settle))
      .filter(({ guard }) => !isNumber(guard, 0)),
    assignments: model.assignments.map((assignment) => mapNode(assignment, settle)),
    summaries: model.summaries.map((summary) => ({
      ...summary,
      of: { ...summary.of, body: settle(summary.of.body) },
    })),
    definitions: model.definitions.map((definition) => ({
      ...definition,
      value: { ...definition.value, body: settle(definition.value.body) },
      firstPlace: firstPlaceOf(definition, lagRows),
    })),
  };
  const lagNote = `Modelling starts at row ${lagRows + 1}${model.sequenceColumn ? " of each sequence" : ""}; ${lagRows === 1 ? "the row before it is" : "the rows before it are"} conditioned on.`;
  const notes = [...(lagRows > 0 ? [lagNote] : []), ...starts.notes];
  return { ...settled, order: orderNodes(settled, report), notes };
}
