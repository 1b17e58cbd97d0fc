// The missing cells of a row are the coefficients of a small regression, whose observations are
// the row's own line and the lines that read it as a lag.
import { instancesReading } from "../../../analyse/blanket.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { type Factor, type Graph, mapFactor, variablesOf } from "../../../graph/graph.js";
import {
  FALSE,
  ONE,
  TRUE,
  ZERO,
  all,
  at,
  call,
  choose,
  equal,
  not,
  read,
  scalar,
} from "../../../term/algebra.js";
import { lagBehind } from "../../../term/range.js";
import {
  type Binder,
  type Read,
  type Term,
  type Variable,
  bindersFor,
  isNumber,
  plateOf,
} from "../../../term/term.js";
import { mentions, readsIn, rewriter } from "../../../term/traverse.js";
import { type Planning, Refusal } from "../../planning.js";
import type { NormalStep, Observation, SliceStep, Step } from "../../step.js";
import { observationsOf } from "../parameters/normal.js";

/** Whether a subscript is the position of a binder, settled here where it can be. */
function isAt(subscript: Term, binder: Binder): Term {
  const lag = lagBehind(subscript, binder);
  if (lag && (lag.low > 0 || lag.high < 0)) return FALSE;
  return lag?.low === 0 && lag.high === 0 ? TRUE : equal(subscript, at(binder));
}

/** The factor with `cells` in the place of what is missing of one draw of the series. */
function inTermsOf(factor: Factor, series: Variable, draw: Binder[], cells: Variable): Factor {
  const change = rewriter((term) => {
    if (term.kind !== "read" || term.variable !== series) return undefined;
    const within = term.args.slice(draw.length);
    const isOpen = all(
      ...draw.map((binder, axis) => isAt(term.args[axis], binder)),
      call("missing", read(series, [...draw.map(at), ...within])),
    );
    return choose(isOpen, read(cells, within), term);
  });
  return mapFactor(factor, change);
}

/** Whether the series is read in some way that putting `cells` in its place would miss. */
function isOutOfReach(factor: Factor, series: Variable): boolean {
  const { guard, truncation, transform, value, args } = factor;
  const bodies = [value, ...Object.values(args)].map(({ body }) => body);
  const subscripts = readsIn(bodies, series).flatMap((one) => one.args);
  const isInside = [guard, ...subscripts].some((term) => mentions(term, [series]));
  return isInside || truncation !== undefined || transform !== undefined;
}

/** An observed cell is never stored, and any proper prior for it keeps the block regular. */
function placeholderOf(series: Variable, draw: Binder[], cells: Variable): Observation[] {
  const binders = bindersFor(cells.axes);
  if (binders.length === 0) return [];
  const within = binders.map(at);
  const guard = not(call("missing", read(series, [...draw.map(at), ...within])));
  const slopes = [{ binders: [], guard: TRUE, read: read(cells, within) as Read, value: ONE }];
  return [{ binders, guard, key: [], intercept: scalar(ZERO), slopes, precision: ONE }];
}

function isPlainSeries(graph: Graph, { series, members: [{ variable }] }: SliceStep): boolean {
  return (
    variable === series?.variable &&
    variable.domain === "real" &&
    variable.axes[0].kind === "rows" &&
    recursionsFedBy(graph, [variable]).length === 0
  );
}

function withRegression(planning: Planning, step: SliceStep): SliceStep {
  const { graph } = planning;
  if (step.given || !isPlainSeries(graph, step)) return step;
  const [{ variable: series }] = step.members;
  const blanket = blanketOf(graph, [series]);
  if (blanket.some((factor) => isOutOfReach(factor, series))) return step;
  const draw = step.element.binders.slice(0, plateOf(series).length);
  const cells: Variable = {
    ...series,
    name: `gaps in ${series.name}`,
    role: "auxiliary",
    axes: series.axes.slice(draw.length),
  };
  const factors = blanket
    .flatMap((factor) => instancesReading(factor, [series], draw))
    .map((factor) => inTermsOf(factor, series, draw, cells))
    .filter((factor) => !isNumber(factor.guard, 0) && variablesOf(factor).has(cells));
  const members = [{ variable: cells, keyAxes: [] }];
  const observations = observationsOf(planning, factors, members);
  if (observations instanceof Refusal) return step;

  const how = cells.axes.length > 0 ? "joint normal, a row" : "normal, one cell";
  const kernel = `if there are any, a Gibbs draw from a ${how} at a time`;
  const pair = "normal, with a mean that is linear in it";
  const { subjects, reads, writes, integratesOut, audited } = step;
  const regression: NormalStep = {
    ...{ kind: "normal", kernel, subjects, reads, writes, integratesOut, audited, members },
    observations: [...observations, ...placeholderOf(series, draw, cells)],
    bounds: [],
    isConstrained: false,
  };
  return { ...step, kernel, pair, reason: undefined, gaps: { draw, regression } };
}

/** Gives an exact draw to the missing cells that every line reads as a linear part of a normal. */
export function withNormalGaps(planning: Planning, steps: readonly Step[]): Step[] {
  const { off } = planning;
  if (off.has("normal-gaps") || off.has("normal")) return [...steps];
  // A row has too few observations to gain from gathering their cross-products.
  const plain = { ...planning, off: new Set([...off, "kronecker" as const]) };
  return steps.map((step) =>
    step.kind === "slice" && step.series ? withRegression(plain, step) : step,
  );
}
