// What an editor shows of a model: its mistakes, and what the compiler knows of each name.
import { parseModel } from "../grammar/index.js";
import type { Diagnostic, ExplainedStep } from "./api.js";
import { inferTypes } from "./check/infer.js";
import { Model } from "./check/model.js";
import { checkNames } from "./check/names.js";
import type { Quantity } from "./check/quantity.js";
import { collectSymbols } from "./check/symbols.js";
import { withTargets } from "./check/transforms.js";
import { ModelError, type PlannedModel, planModel } from "./index.js";
import { Report } from "./mistakes.js";
import { type Dimension, type Domain, fixedSize, setOf } from "./term/term.js";

export interface NameFacts {
  role: "constant" | "index" | "data" | "covariate" | "drawn" | "defined";
  /** A constant's value, an index's size, or a quantity's shape. */
  shape: string;
  /** The steps that draw it or integrate it out. Absent while the model has mistakes. */
  steps?: ExplainedStep[];
}

export interface Inspection {
  diagnostics: Diagnostic[];
  /** Every name that the mistakes leave a meaning. */
  names: Map<string, NameFacts>;
}

/** After these, checking the names once more would overflow or take too long. */
const PAST_LIMITS: readonly string[] = ["too-long", "too-large", "too-deep"];

const ELEMENTS: Record<Domain, string> = {
  real: "real",
  integer: "integer",
  binary: "0 or 1",
  label: "label",
  weights: "weights that sum to 1",
  matrix: "symmetric matrix",
};

export function inspectModel(source: string): Inspection {
  let planned: PlannedModel | undefined;
  let diagnostics: Diagnostic[];
  try {
    planned = planModel(source, { name: "model" });
    diagnostics = planned.warnings;
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    diagnostics = error.diagnostics;
  }
  const isPastLimits = diagnostics.some(({ code }) => PAST_LIMITS.includes(code));
  return { diagnostics, names: isPastLimits ? new Map() : factsOfNames(source, planned) };
}

/** Types come from the checker and not the plan, so that a mistake elsewhere does not hide them. */
function factsOfNames(source: string, planned?: PlannedModel): Map<string, NameFacts> {
  const report = new Report(source);
  const parsed = withTargets(parseModel(source), report);
  const symbols = collectSymbols(parsed, report);
  const faulty = checkNames(parsed.statements, symbols, report);
  const model = new Model(symbols, faulty, report, new Map());
  const facts = new Map<string, NameFacts>();
  const quantities: Quantity[] = [];
  for (const [name, { kind }] of symbols.declared) {
    report.attempt(() => {
      if (kind === "quantity") quantities.push(model.quantity(name));
      else if (kind === "index")
        facts.set(name, { role: "index", shape: sizeInWords(model.dimension(name)) });
      else {
        const shape = String(model.constant(name)).replace("Infinity", "inf");
        facts.set(name, { role: "constant", shape });
      }
    });
  }
  for (const quantity of report.attempt(() => inferTypes(model, quantities)) ?? []) {
    if (quantity.failed || !quantity.type) continue;
    facts.set(quantity.name, {
      role: roleOf(quantity),
      shape: shapeInWords(quantity),
      steps: planned && stepsOf(quantity, planned),
    });
  }
  return facts;
}

function roleOf({ seriesType, clauses }: Quantity): NameFacts["role"] {
  const isDrawn = clauses.some(({ statement }) => statement.kind === "draw");
  if (seriesType) return isDrawn ? "data" : "covariate";
  return isDrawn ? "drawn" : "defined";
}

function sizeInWords(axis: Dimension): string {
  if (axis.kind === "rows") return "rows";
  if (axis.kind !== "finite") return "unbounded";
  if (axis.levelsOf) return `levels(${axis.levelsOf})`;
  const size = fixedSize(axis);
  if (size !== undefined) return String(size);
  return axis.size?.kind === "read" ? axis.size.variable.name : "a size from the data";
}

function shapeInWords({ axes, type, variable }: Quantity): string {
  const shape = axes.length === 0 ? "scalar" : axes.map(sizeInWords).join(" × ");
  const labels = type?.labelsOf && setOf(type.labelsOf);
  if (labels?.levelsOf) return `${shape}, a label in ${sizeInWords(labels)}`;
  if (labels?.kind === "unbounded") return `${shape}, a label from 1 up`;
  if (labels) return `${shape}, a label from 1 to ${sizeInWords(labels)}`;
  // The checker gives a formula no domain of its own.
  return variable && type ? `${shape}, ${ELEMENTS[type.domain]}` : shape;
}

function stepsOf(
  { name, presample, seriesType }: Quantity,
  { plan, explanation }: PlannedModel,
): ExplainedStep[] {
  const names = [name, presample?.name];
  return explanation.steps.filter(({ variables, integrated_out }, at) => {
    // A series is drawn only in part, by steps with names such as `missing cells of y`.
    if (seriesType && variables.some((words) => words.split(" ").includes(name))) return true;
    const written = seriesType ? [] : plan.steps[at].writes.map((variable) => variable.name);
    return [...variables, ...written, ...integrated_out].some((one) => names.includes(one));
  });
}
