import { componentsOf, isCyclic } from "../graph/components.js";
import { Echo, Mistake, mistake } from "../mistakes.js";
import type { Clause } from "./clauses.js";
import { typeDraw } from "./draw-types.js";
import { MOST } from "./limits.js";
import type { Model } from "./model.js";
import type { Quantity, QuantityType } from "./quantity.js";
import { expressionsOf } from "./syntax.js";
import { namesBehind } from "./user-functions.js";
import { OPEN_AXIS, newVariable } from "./value.js";

/** Around a recursion a type rests on a guess at the others', and settles in this many rounds. */
const ROUNDS = 4;

function typeOfClause(
  model: Model,
  quantity: Quantity,
  { statement, scope }: Clause,
): QuantityType {
  if (statement.kind === "draw") return typeDraw(model, quantity, statement, scope);
  const { dims, labelsOf } = model.evaluate(statement.value, scope);
  if (dims.includes(OPEN_AXIS)) throw mistake(statement.value.span, "needsOver", "onehot");
  return { shape: dims, eventRank: 0, domain: "real", labelsOf };
}

function mergeTypes(quantity: Quantity, typed: Map<Clause, QuantityType>): QuantityType {
  const drawn = [...typed].filter(([{ statement }]) => statement.kind === "draw");
  const deciding = (drawn.length > 0 ? drawn : [...typed]).map(([, type]) => type);
  const [widest] = deciding.toSorted(
    (a, b) => b.shape.length - a.shape.length || b.eventRank - a.eventRank,
  );
  const isWhole = (type: QuantityType): boolean => ["integer", "binary"].includes(type.domain);
  for (const [{ statement }, type] of drawn) {
    const alike = type.domain === widest.domain || (isWhole(type) && isWhole(widest));
    if (!alike) throw mistake(statement.span, "linesDisagree", quantity.name);
  }
  const sameLabels =
    drawn.length > 0 || deciding.every((type) => type.labelsOf === widest.labelsOf);
  return {
    shape: widest.shape,
    eventRank: widest.eventRank,
    domain: deciding.some((type) => type.domain === "integer") ? "integer" : widest.domain,
    labelsOf: sameLabels ? widest.labelsOf : undefined,
  };
}

/** False if a line has a mistake. `attempt` decides whether that is reported. */
function infer(
  model: Model,
  quantity: Quantity,
  attempt: <Result>(work: () => Result) => Result | undefined,
): boolean {
  const clauses = quantity.clauses.filter(
    ({ statement }) => !quantity.seriesType || statement.kind === "draw",
  );
  const typed = new Map<Clause, QuantityType>();
  for (const clause of clauses) {
    const type = attempt(() => typeOfClause(model, quantity, clause));
    if (type) typed.set(clause, type);
  }
  const merged = typed.size > 0 ? attempt(() => mergeTypes(quantity, typed)) : undefined;
  if (merged) quantity.setType(merged);
  return clauses.length === 0 || (merged !== undefined && typed.size === clauses.length);
}

function silently<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Mistake || error instanceof Echo) return undefined;
    throw error;
  }
}

/** Gives each quantity its type, and storage if it recurs. Returns them parents first. */
export function inferTypes(model: Model, quantities: readonly Quantity[]): Quantity[] {
  const byName = new Map(quantities.map((quantity) => [quantity.name, quantity]));
  const namedBy = (clauses: readonly Clause[]): Quantity[] =>
    clauses
      .flatMap(({ statement }) => expressionsOf(statement))
      .flatMap((expression) => namesBehind(model.symbols, expression))
      .flatMap((name) => byName.get(name) ?? []);
  const inlined = (quantity: Quantity): Quantity[] =>
    namedBy(
      quantity.clauses.filter(
        ({ statement, isPresample }) => statement.kind === "definition" && !isPresample,
      ),
    );
  const depths = new Map<Quantity, number>();
  for (const component of componentsOf(quantities, inlined)) {
    if (!isCyclic(component, inlined)) {
      const [own] = component;
      depths.set(own, Math.max(-1, ...inlined(own).map((other) => depths.get(other) ?? 0)) + 1);
      if ((depths.get(own) ?? 0) > MOST.chainedDefinitions)
        throw mistake(
          own.span,
          "tooLarge",
          "definitions that each use the next",
          MOST.chainedDefinitions,
        );
      continue;
    }
    for (const quantity of component) {
      quantity.stored = newVariable(quantity.name, "recursion", quantity.span);
      quantity.stored.axes = quantity.axes;
    }
  }

  const parents = (quantity: Quantity): Quantity[] => namedBy(quantity.clauses);
  const components = componentsOf(quantities, parents);
  for (const component of components) {
    const settled = model.sizes.checks.length;
    for (let round = 0; isCyclic(component, parents) && round < ROUNDS; round++) {
      for (const quantity of component) infer(model, quantity, silently);
    }
    // A size that was only a guess must not be demanded of the data.
    model.sizes.checks.length = settled;
    for (const quantity of component) {
      // The type of a series is declared, so a mistake in its line need not silence its readers.
      const sound = infer(model, quantity, (work) => model.report.attempt(work));
      quantity.failed = !sound && !quantity.seriesType;
    }
  }
  for (const quantity of quantities) quantity.forgetValues();
  return components.flat();
}
