import { interceptOf, slopesOf } from "../../../analyse/affine.js";
import { conditionalOf } from "../../../analyse/blanket.js";
import { exponentialFormOf } from "../../../analyse/exponential.js";
import { blanketOf } from "../../../graph/dependence.js";
import type { Factor } from "../../../graph/graph.js";
import { ZERO, add, choose, divide, isFiniteTerm, log, number } from "../../../term/algebra.js";
import { type Binder, type Term, type Variable, isNumber, newBinder } from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { BreakMovesStep } from "../../step.js";
import { breakMovesStep } from "../breaks/break-moves.js";
import { parametersNeedingRejected } from "../parameters/rejected.js";
import { type PathFactor, pathFactorsOf } from "./path-factors.js";

/**
 * A real path that a move takes along, each row by as much as its anchor changes. The anchor reads
 * the path at earlier rows only, so the map has a Jacobian of 1 whatever the anchor is.
 */
export interface CarriedPath {
  path: Variable;
  row: Binder;
  anchor: Term;
}

interface Anchor {
  anchor: Term;
  keeps: string;
}

function isFreeRealPath({ domain, axes, range }: Variable, rows: Binder["dimension"]): boolean {
  const isFree = range.low === -Infinity && range.high === Infinity;
  return domain === "real" && isFree && axes.length === 1 && axes[0] === rows;
}

/** The centre of the path's own lines, so that it keeps its shocks. */
function centreOf(lines: readonly PathFactor[]): Term {
  return lines.reduce<Term>((otherwise, { factor: { guard, args } }) => {
    const centre = args.mean ?? args.location;
    return centre?.binders.length === 0 ? choose(guard, centre.body, otherwise) : otherwise;
  }, ZERO);
}

/** The value of the path at which an argument, or failing that its log, is zero. */
function zeroOf(argument: Term, path: Variable): Term | undefined {
  const form = slopesOf(argument, [path]) ? undefined : exponentialFormOf(argument, path);
  const line = form ? add(log(form.coefficient), form.exponent) : argument;
  const [slope, ...others] = slopesOf(line, [path]) ?? [];
  const isPlain = slope?.binders.length === 0 && others.length === 0 && isNumber(slope.guard, 1);
  if (!isPlain || !isNumber(slope.value) || slope.value.value === 0) return undefined;
  const zero = divide(interceptOf(line, [path]), number(-slope.value.value));
  return choose(isFiniteTerm(zero), zero, ZERO);
}

/** Anchors under which an argument of a child stays as it is. */
function offsetsOf({ guard, args, binders }: Factor, path: Variable): Term[] {
  if (binders.length > 0 || mentions(guard, [path])) return [];
  return Object.values(args).flatMap((argument) => {
    const zero = argument.binders.length === 0 && zeroOf(argument.body, path);
    return zero ? [choose(guard, zero, ZERO)] : [];
  });
}

function anchorsOf(found: readonly PathFactor[], path: Variable): Anchor[] {
  const own = found.filter(({ factor }) => factor.variable === path);
  const children = found.filter((one) => !own.includes(one));
  const isChain = own.some(({ lags }) => lags.includes(1));
  const isObserved = children.some(({ factor }) => factor.variable?.role !== "latent");
  const isCausal = own.every(({ factor }) => !mentions(factor.guard, [path]));
  if (!isChain || !isObserved || !isCausal) return [];
  const offsets = children
    .filter(({ lags }) => lags.join() === "0")
    .flatMap(({ factor }) => offsetsOf(factor, path));
  return [
    { anchor: centreOf(own), keeps: "keeping its shocks" },
    ...offsets.map((anchor) => ({ anchor, keeps: "moved to offset them" })),
  ];
}

/**
 * A persistent path and the level of a regime can stand in for each other, so given the path a
 * break seldom comes or goes. These moves hold fixed what the usual ones change: the shocks where
 * the level is in the path's mean, and the sum where it is added to the path (Yu and Meng 2011).
 */
export function carriedBreakSteps(planning: Planning, labels: Variable): BreakMovesStep[] {
  const { graph, off, sets } = planning;
  const moves = off.has("level-shift") ? undefined : breakMovesStep(planning, labels);
  if (!moves || moves.refreshes.length > 0) return [];
  // A new regime is drawn from its prior while the path may stand where a rejected move left it.
  if (moves.writes.some((one) => one !== labels && one.axes.includes(graph.rows))) return [];
  // These move only among rejected elements, and a birth would take one of those for a regime.
  const restricting = parametersNeedingRejected(graph, sets);
  return graph.latents
    .filter((path) => isFreeRealPath(path, graph.rows) && !restricting.includes(path))
    .flatMap((path) => {
      const row = newBinder(graph.rows, graph.rows.name);
      const found = pathFactorsOf(graph, path, row);
      const chosen =
        !(found instanceof Refusal) &&
        anchorsOf(found, path).find(({ anchor }) => mentions(anchor, [labels]));
      if (!chosen) return [];
      const writes = [...moves.writes, path];
      const blanket = blanketOf(graph, writes);
      return {
        ...moves,
        subjects: [labels.name, path.name],
        kernel: `Metropolis moves that add, remove and shift breaks, with ${path.name} ${chosen.keeps}`,
        reads: readsOf(graph, blanket),
        writes,
        density: conditionalOf(graph, blanket, writes, []),
        carried: { path, row, anchor: chosen.anchor },
      };
    });
}
