// Enumerates a finite variable that shapes a regression, such as inclusion indicators or lags, with
// the coefficients integrated out, and then draws the coefficients again.
import { type Slope, interceptOf, slopesOf } from "../../../analyse/affine.js";
import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { type Column, columnsOf } from "../../../analyse/columns.js";
import { gaussianFormOf, precisionOf } from "../../../analyse/conjugacy.js";
import { canTurnInvalid } from "../../../analyse/validity.js";
import { FLAT, nameOf } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type Repeated,
  isAllDrawn,
  priorsOf,
  rowBinderOf,
  termsOf,
  variablesOf,
} from "../../../graph/graph.js";
import { ZERO, all, choose, conjuncts } from "../../../term/algebra.js";
import {
  type Binder,
  type Read,
  type Tensor,
  type Term,
  type Variable,
  bindersFor,
  elementCount,
  fixedSize,
  isNumber,
} from "../../../term/term.js";
import { isClosedBy, mentions, readsIn } from "../../../term/traverse.js";
import { withoutZeros } from "../../../term/zeros.js";
import { type Planning, Refusal, conjugateBlanket, readsOf } from "../../planning.js";
import type { NormalStep, Step, StepBase } from "../../step.js";
import { observationsOf } from "./normal.js";
import { parametersNeedingRejected } from "./rejected.js";

/** The candidates' columns are all held at once. */
const MOST_CANDIDATES = 2000;
const SIZE_IF_UNKNOWN = 10;

/** A column of one coefficient, at each value of its binders. */
export interface Piece extends Repeated, Column {
  coefficient: Read;
  /** The one element of the discrete variable that it reads, if any. */
  owner?: Read;
}

/** A line whose design depends on the discrete variable, and whose noise does not. */
export interface Design extends Repeated {
  intercept: Tensor;
  precision: Term;
  pieces: Piece[];
}

/** A line on one coefficient whose moments depend on one element, as a spike and slab's do. */
export interface Shrinkage extends Repeated {
  coefficient: Read;
  owner: Read;
  slope: Term;
  intercept: Term;
  precision: Term;
}

export interface SelectionStep extends StepBase {
  kind: "selection";
  variable: Variable;
  element: Binder[];
  /** The lowest stored value, and how many there are. */
  low: number;
  values: number;
  /** The block, with only those lines that do not read the discrete variable. */
  base: NormalStep;
  designs: Design[];
  shrinkages: Shrinkage[];
  /** Of one element, from the lines that do not read the block. */
  density: Contribution[];
}

/** The one element that some terms read: undefined if there is none, and false if there are more. */
function ownerIn(
  terms: Term[],
  variable: Variable,
  binders: readonly Binder[],
): Read | undefined | false {
  const [owner, ...others] = readsIn(terms, variable);
  return owner && others.length === 0 && isClosedBy(owner, binders) ? owner : owner && false;
}

function piecesOf(
  factor: Factor,
  variable: Variable,
  { binders: own, guard, read, value }: Slope,
): Piece[] | undefined {
  const varies = (term: Term): boolean => factor.binders.some((binder) => term.free.has(binder));
  const binders = [...factor.value.binders, ...own];
  if (!isClosedBy(read, binders) || read.variables.has(variable)) return undefined;
  // A later condition may rely on an earlier one to keep its subscripts inside.
  const parts = conjuncts(guard);
  const split = parts.some(varies) ? parts.findIndex(varies) : parts.length;
  const [fixed, byRow] = [all(...parts.slice(0, split)), all(...parts.slice(split))];
  const pieces: Piece[] = [];
  for (const column of columnsOf(value, factor.binders)) {
    const basis = choose(byRow, column.basis, ZERO);
    const owner = ownerIn([fixed, column.weight, basis], variable, binders);
    if (owner === false) return undefined;
    pieces.push({ binders, guard: fixed, weight: column.weight, basis, coefficient: read, owner });
  }
  return pieces;
}

function partOf(
  factor: Factor,
  variable: Variable,
  block: Variable[],
): Design | Shrinkage | Refusal {
  const refusal = new Refusal(
    `${block.map(({ name }) => name).join(", ")} cannot be integrated out, for the way that it enters ${nameOf(factor)}`,
  );
  const form = gaussianFormOf(factor);
  const slopes = form && slopesOf(form.deviation.body, block);
  const { binders, guard } = factor;
  if (!form || !slopes || factor.truncation || mentions(guard, [variable])) return refusal;
  if (mentions(form.spread.body, block)) return refusal;
  const intercept = withoutZeros(interceptOf(form.deviation.body, block));
  const precision = precisionOf(form);
  const isVector = form.deviation.binders.length > 0;

  if (mentions(intercept, [variable]) || mentions(precision, [variable])) {
    const [{ read, value, ...slope }] = slopes;
    const owner = ownerIn(termsOf(factor), variable, binders);
    const isSingle = slopes.length === 1 && slope.binders.length === 0 && isNumber(slope.guard, 1);
    if (!owner || !isSingle || isVector || rowBinderOf(factor) || read.variables.has(variable))
      return refusal;
    // A precision would hide that a candidate's standard deviation is negative.
    if (canTurnInvalid(factor)) return refusal;
    return { binders, guard, coefficient: read, owner, slope: value, intercept, precision };
  }
  if (isVector && binders.some((binder) => precision.free.has(binder))) return refusal;
  const pieces = slopes.map((slope) => piecesOf(factor, variable, slope));
  if (pieces.includes(undefined)) return refusal;
  return {
    binders,
    guard,
    intercept: { binders: form.deviation.binders, body: intercept },
    precision,
    pieces: (pieces as Piece[][]).flat(),
  };
}

function valuesOf(graph: Graph, variable: Variable): { low: number; values: number } | undefined {
  const { domain, labelsOf, range, axes } = variable;
  if (!["binary", "integer", "label"].includes(domain)) return undefined;
  if (axes.some(({ kind }) => kind !== "finite")) return undefined;
  if (!isAllDrawn(graph, variable)) return undefined;
  const low = labelsOf ? 0 : Math.ceil(range.low);
  const values = labelsOf ? (fixedSize(labelsOf) ?? Infinity) : Math.floor(range.high) - low + 1;
  const candidates = values * elementCount(axes, SIZE_IF_UNKNOWN);
  return candidates <= MOST_CANDIDATES ? { low, values } : undefined;
}

function selectionStep(
  planning: Planning,
  variable: Variable,
  normal: NormalStep,
): SelectionStep | Refusal | undefined {
  const { graph } = planning;
  const block = normal.writes;
  const values = valuesOf(graph, variable);
  const shared = blanketOf(graph, block).filter((factor) => variablesOf(factor).has(variable));
  if (!values || shared.length === 0 || recursionsFedBy(graph, [variable]).length > 0)
    return undefined;
  if (parametersNeedingRejected(graph, planning.sets).includes(variable))
    return new Refusal("it moves the normaliser of a prior that a requirement truncates");
  const names = normal.subjects.join(", ");
  const isPlain = normal.audited && !normal.isConstrained && normal.bounds.length === 0;
  if (!isPlain || normal.members.some(({ keyAxes }) => keyAxes.length > 0))
    return new Refusal(`${names} is not one unrestricted regression, to be integrated out`);

  const designs: Design[] = [];
  const shrinkages: Shrinkage[] = [];
  for (const factor of shared) {
    const part = partOf(factor, variable, block);
    if (part instanceof Refusal) return part;
    if ("pieces" in part) designs.push(part);
    else shrinkages.push(part);
  }
  const isFlat = ({ owner, coefficient }: Piece): boolean =>
    owner !== undefined &&
    priorsOf(graph, coefficient.variable).some(({ family }) => family === FLAT);
  if (designs.some(({ pieces }) => pieces.some(isFlat)))
    return new Refusal("a coefficient with a flat prior cannot be integrated out");

  const rest = { ...graph, factors: graph.factors.filter((factor) => !shared.includes(factor)) };
  const blanket = conjugateBlanket(rest, block);
  if (blanket instanceof Refusal) return blanket;
  const cases = blanket.cases.filter(({ family }) => family !== FLAT);
  const observations = observationsOf(planning, cases, normal.members);
  if (observations instanceof Refusal) return observations;
  const element = bindersFor(variable.axes);
  const each = element.length > 0 ? ", one element at a time," : "";
  return {
    kind: "selection",
    subjects: [variable.name, ...normal.subjects],
    kernel: `Gibbs draw of ${variable.name} by enumeration${each} with ${names} integrated out and then drawn from a normal`,
    pair: normal.pair,
    reads: readsOf(graph, blanketOf(graph, [variable, ...block])).filter(
      (one) => !block.includes(one),
    ),
    writes: [variable, ...block],
    integratesOut: [],
    audited: false,
    variable,
    element,
    ...values,
    base: { ...normal, observations },
    designs,
    shrinkages,
    density: conditionalOf(graph, blanketOf(rest, [variable]), [variable], element),
  };
}

/** Joins the plain step of each such variable with that of a normal block. */
export function withSelection(planning: Planning, sweep: readonly Step[]): Step[] {
  if (planning.off.has("selection")) return [...sweep];
  const joined = new Map<Step, Step[]>();
  const normals = sweep.filter((step) => step.kind === "normal");
  for (const step of sweep) {
    if (step.kind !== "enumeration" && step.kind !== "allocation") continue;
    const [variable] = step.writes;
    if (variable.role !== "latent" || step.integratesOut.length > 0) continue;
    for (const normal of normals) {
      const found = selectionStep(planning, variable, normal);
      if (found instanceof Refusal) joined.set(step, [{ ...step, reason: found.reason }]);
      if (!found || found instanceof Refusal) continue;
      joined.set(step, []).set(normal, [...(joined.get(normal) ?? []), found]);
      break;
    }
  }
  return sweep.flatMap((step) => joined.get(step) ?? [step]);
}
