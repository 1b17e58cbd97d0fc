import type { Contribution } from "../../../analyse/blanket.js";
import { byLabelOf } from "../../../analyse/by-label.js";
import { withSumsTabled } from "../../../analyse/tabled-sums.js";
import type { LabelStep } from "../../../plan/step.js";
import { ONE, ZERO, add, at, invoke, local, multiply, sizeOf } from "../../../term/algebra.js";
import { type Binder, type Term, isCall } from "../../../term/term.js";
import { mayStop, rewriter } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { sumOf } from "../../sums.js";

type Scorer = Pick<LabelStep, "variable" | "site" | "state" | "scores">;

const SETTERS: ReadonlyMap<string, string> = new Map([
  ["NormalByCovariance.logDensity", "setCovariance"],
  ["NormalByPrecision.logDensity", "setPrecision"],
]);

/** Writes out a deviation that no state changes, once for each site. */
function tabulateDeviations(code: Code, site: Binder, guard: Term, deviation: Term): Term[] {
  const [component] = (deviation as Term & { kind: "array" }).bound;
  const side = sizeOf(component.dimension);
  const table = code.workspace("deviations", multiply(sizeOf(site.dimension), side));
  const start = multiply(at(site), side);
  code.loop({ binders: [site, component], guard }, () => {
    const place = code.number(add(start, at(component)));
    code.line(`${table}[${place}] = ${code.number(deviation.args[0])};`);
  });
  return [local(table), start];
}

/** A vector normal's density from matrices that are factorised here, or undefined if they vary by site. */
function whitened(
  code: Code,
  { variable, site, state }: Scorer,
  guard: Term,
  density: Term,
): Term | undefined {
  const [callee, deviation, factorised, side] = density.args;
  const setter = callee.kind === "local" && SETTERS.get(callee.name);
  if (!setter) return undefined;
  const [matrix] = factorised.args;
  const groups = byLabelOf(code.unit.graph, matrix, [site]);
  // The matrices leave the guard, which a subscript that may stop the run must not.
  if (!groups || mayStop(matrix)) return undefined;

  const own = matrix.free.has(state) ? [state] : [];
  const others = groups.label ? [groups.label] : [];
  const binders = [...own, ...others.map((other) => other.state)];
  const axes = binders.map(({ dimension }) => dimension);
  const whiteners = code.unit.kernel([variable.name, "whiteners"], "Whiteners");
  code.line(`${whiteners}.reset(${code.list(binders.length > 0 ? denseSize(axes) : ONE, side)});`);
  code.each(binders, () => {
    const args = code.list(denseOffset(axes, binders.map(at)), groups.change(matrix));
    code.line(`${whiteners}.${setter}(${args});`);
  });
  const normal = denseOffset(axes, [...own.map(at), ...others.map(({ read }) => read)]);
  const isSteady = !deviation.free.has(state) && !guard.free.has(state);
  const residual = isSteady ? tabulateDeviations(code, site, guard, deviation) : [deviation, ZERO];
  return invoke(`${whiteners}.logDensity`, normal, ...residual);
}

/**
 * A label's score at a state and a site, as one term. What a vector normal shares between states or
 * between sites is worked out here, so call it outside the loops over them.
 */
export function scoreOf(code: Code, scorer: Scorer): Term {
  const prepared = (score: Contribution): Contribution => {
    if (score.binders.length > 0) return withSumsTabled(score, scorer.site);
    const replace = rewriter((part) => {
      if (isCall(part, "+")) return undefined;
      return (isCall(part, "invoke") && whitened(code, scorer, score.guard, part)) || part;
    });
    return { ...score, term: replace(score.term) };
  };
  return sumOf(scorer.scores.map(prepared));
}
