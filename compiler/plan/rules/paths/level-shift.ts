import { slopesOf } from "../../../analyse/affine.js";
import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { exponentialFormOf } from "../../../analyse/exponential.js";
import { powerFormOf } from "../../../analyse/power.js";
import { REQUIREMENT } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, isAllDrawn, priorsOf, termsOf } from "../../../graph/graph.js";
import { ONE, local } from "../../../term/algebra.js";
import { type Term, type Variable, isNumber } from "../../../term/term.js";
import { mentions, rewriter } from "../../../term/traverse.js";
import { type Planning, readsOf, recursionRefusal } from "../../planning.js";
import type { StepBase } from "../../step.js";
import type { ScaledChild } from "./log-variance.js";

/** For an amount c, each element gains `rate * c`, or is multiplied by the exponential of that. */
interface Shift {
  variable: Variable;
  isScaled: boolean;
  rate: number;
}

export interface LevelShiftStep extends StepBase {
  kind: "level shift";
  shifts: Shift[];
  /** Without the path's children, which the move leaves as they are. */
  density: Contribution[];
}

/** A line that reads a path only through `coefficient * exp(exponent)`, or the exponent alone. */
type Child = Pick<ScaledChild, "spread" | "frame">;

/** How each family's argument must move to carry a draw along: as it does (1), or the other way. */
const CARRIERS: Record<string, Record<string, number>> = {
  InverseGamma: { scale: 1 },
  Gamma: { scale: 1, rate: -1 },
  Exponential: { mean: 1, rate: -1 },
  Normal: { mean: 1 },
};

/** What a term gains when every element of a variable gains 1, if that is a known number. */
export function gainOf(term: Term, variable: Variable): number | undefined {
  const gains = slopesOf(term, [variable])?.map(({ binders, guard, value }) =>
    binders.length === 0 && isNumber(guard, 1) && isNumber(value) ? value.value : NaN,
  );
  return gains?.reduce((sum, gain) => sum + gain, 0) || undefined;
}

function powerOf(term: Term, variable: Variable): number | undefined {
  return (variable.range.low >= 0 && powerFormOf(term, variable)?.power) || undefined;
}

function canMove(graph: Graph, variable: Variable): boolean {
  return (
    variable.domain === "real" &&
    !variable.axes.includes(graph.rows) &&
    !recursionRefusal(graph, [variable]) &&
    !blanketOf(graph, [variable]).some(({ family }) => family === REQUIREMENT) &&
    isAllDrawn(graph, variable)
  );
}

/** The move of a variable that undoes, in one child, a gain of 1 in the path. */
function offsetIn(child: Child, path: Variable, variable: Variable): Shift | undefined {
  const { coefficient, exponent } = child.spread;
  const isScaled = mentions(coefficient, [variable]);
  const elsewhere = isScaled ? [...child.frame, exponent] : child.frame;
  if (elsewhere.some((term) => mentions(term, [variable]))) return undefined;
  const gain = gainOf(exponent, path);
  const own = isScaled ? powerOf(coefficient, variable) : gainOf(exponent, variable);
  return gain && own ? { variable, isScaled, rate: -gain / own } : undefined;
}

/** The scale or the mean of a shifted variable's prior, which would otherwise hold it in place. */
function carrierOf(graph: Graph, { variable, isScaled, rate }: Shift): Shift | undefined {
  const [{ family, args }] = priorsOf(graph, variable);
  const isKnown = Object.hasOwn(CARRIERS, family.name) && isScaled !== (family.name === "Normal");
  const carriers = Object.entries(isKnown ? CARRIERS[family.name] : {}).flatMap(([name, sign]) =>
    [...(args[name]?.body.variables ?? [])].flatMap((parent) => {
      const own = (isScaled ? powerOf : gainOf)(args[name].body, parent);
      const isFree = parent.role === "latent" && parent !== variable && canMove(graph, parent);
      return own && isFree ? [{ variable: parent, isScaled, rate: (sign * rate) / own }] : [];
    }),
  );
  return carriers[0];
}

/**
 * The data fix only the sum of a path's level and of what else shifts or scales its children, so
 * steps that move one at a time crawl. These move both, and leave each child's density as it is.
 */
export function levelShiftSteps(
  { graph, off }: Planning,
  path: Variable,
  children: readonly Child[],
): LevelShiftStep[] {
  if (off.has("level-shift")) return [];
  const unchanged = blanketOf(graph, [path]).filter(({ variable }) => variable !== path);
  const terms = children.flatMap(({ frame, spread }) => [...frame, ...Object.values(spread)]);
  return graph.latents.flatMap((variable): LevelShiftStep[] => {
    const [offset, ...others] = children.map((child) => offsetIn(child, path, variable));
    if (!offset || !canMove(graph, variable)) return [];
    if (others.some((one) => one?.rate !== offset.rate || one.isScaled !== offset.isScaled))
      return [];
    const carrier = carrierOf(graph, offset);
    const isApart = carrier && !terms.some((term) => mentions(term, [carrier.variable]));
    const shifts = [
      { variable: path, isScaled: false, rate: 1 },
      offset,
      ...(isApart ? [carrier] : []),
    ];
    const moved = shifts.map((shift) => shift.variable);
    const blanket = blanketOf(graph, moved).filter((factor) => !unchanged.includes(factor));
    return [
      {
        kind: "level shift",
        subjects: moved.map(({ name }) => name),
        kernel: `slice sampling of the level of ${path.name}, with ${variable.name} moved to offset it`,
        reads: readsOf(graph, blanket),
        writes: moved,
        integratesOut: [],
        audited: true,
        shifts,
        density: conditionalOf(graph, blanket, moved, []),
      },
    ];
  });
}

export function childOf(factor: Factor, path: Variable): Child | undefined {
  const terms = termsOf(factor);
  const [reader, ...more] = terms.filter((term) => mentions(term, [path]));
  if (!reader || more.length > 0) return undefined;
  const frame = terms.filter((term) => term !== reader);
  const spread = exponentialFormOf(reader, path);
  if (spread && gainOf(spread.exponent, path)) return { spread, frame };

  const predictors: Term[] = [];
  const link = rewriter((part) => {
    if (!mentions(part, [path])) return part;
    if (!gainOf(part, path)) return undefined;
    predictors.push(part);
    // A number in its place could cancel what stands beside it.
    return local("predictor");
  })(reader);
  if (predictors.length !== 1 || mentions(link, [path])) return undefined;
  return { spread: { coefficient: ONE, exponent: predictors[0] }, frame: [...frame, link] };
}

/** The same moves for a path in a linear predictor under any link, such as a log rate or log odds. */
export function predictorShiftSteps(planning: Planning, path: Variable): LevelShiftStep[] {
  const { graph } = planning;
  const isFree = path.range.low === -Infinity && path.range.high === Infinity;
  if (!isFree || !isAllDrawn(graph, path) || recursionRefusal(graph, [path])) return [];
  const children = blanketOf(graph, [path])
    .filter(({ variable }) => variable !== path)
    .map((factor) => childOf(factor, path));
  return children.every((child) => child !== undefined)
    ? levelShiftSteps(planning, path, children)
    : [];
}
