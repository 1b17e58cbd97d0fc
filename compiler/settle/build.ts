import type { CheckedModel } from "../check/check.js";
import { REQUIREMENT } from "../distributions/structured.js";
import { type Report, mistake } from "../mistakes.js";
import { ONE, add, reduce, scalar, subtract } from "../term/algebra.js";
import { isNumber, newBinder } from "../term/term.js";
import { inputsBehind } from "../graph/dependence.js";
import {
  checkReach,
  findLagRows,
  firstPlaceOf,
  sizePresamples,
  warnOfLaterStart,
} from "./first-row.js";
import {
  type Definition,
  type Graph,
  readAt,
  mapNode,
  modelledVariable,
  priorsOf,
  seriesOf,
  termsOf,
} from "../graph/graph.js";
import { orderNodes } from "./order.js";
import { settler } from "./reach.js";
import { withSharedSums } from "./shared-sums.js";
import { warnOfNonCentredPaths } from "./shocks.js";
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

/** A path of zeros and ones has no set of labels to count the occupied ones of, so a definition does. */
function occupancyOf({ latents, definitions, rows }: CheckedModel): Definition[] {
  return latents
    .filter(
      ({ name, domain, axes }) =>
        domain === "binary" &&
        axes.length === 1 &&
        axes[0] === rows &&
        !definitions.some((one) => one.name === name),
    )
    .map((path) => {
      const row = newBinder(rows, rows.name);
      const [most, least] = (["max", "min"] as const).map((end) =>
        reduce(end, [row], readAt(path, [row])),
      );
      const value = scalar(add(subtract(most, least), ONE));
      return { name: `occupied(${path.name})`, value, firstPlace: 0, span: path.span };
    });
}

function transformNotes(model: Pick<Graph, "factors" | "series">): string[] {
  return model.factors.flatMap((factor) => {
    const name = seriesOf(model, factor)?.variable.name;
    return factor.transform
      ? [`The line for ${factor.transform.text} models ${name}; its density includes the Jacobian.`]
      : [];
  });
}

/** Settles how chains start, which row is the first to be modelled, and what depends on what. */
export function buildGraph(checked: CheckedModel, report: Report): Graph {
  const starts = withDefaultStarts(checked);
  const model = { ...checked, factors: starts.factors };
  const lagRows = findLagRows(model, report);
  checkReach(model, lagRows, report);
  warnOfLaterStart(model, lagRows, report);
  if (!report.failed) warnOfNonCentredPaths(model, report);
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
    definitions: [...model.definitions, ...occupancyOf(model)].map((definition) => ({
      ...definition,
      value: { ...definition.value, body: settle(definition.value.body) },
      firstPlace: firstPlaceOf(definition, lagRows),
    })),
  };
  const lagNote = `Modelling starts at row ${lagRows + 1}${model.sequenceColumn ? " of each sequence" : ""}; ${lagRows === 1 ? "the row before it is" : "the rows before it are"} conditioned on.`;
  const notes = [...(lagRows > 0 ? [lagNote] : []), ...starts.notes, ...transformNotes(settled)];
  return withSharedSums({ ...settled, order: orderNodes(settled, report), notes });
}
