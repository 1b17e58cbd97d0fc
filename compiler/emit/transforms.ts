import { nameOf } from "../distributions/structured.js";
import { domainTestOf, inverseOf, roundsTo } from "../distributions/transform.js";
import {
  type Factor,
  type Graph,
  type SeriesNode,
  cellOf,
  linksOf,
  modelledVariable,
  priorsOf,
  rowBinderOf,
  seriesOf,
} from "../graph/graph.js";
import {
  TRUE,
  all,
  any,
  at,
  call,
  choose,
  isFiniteTerm,
  not,
  number,
  read,
  reduce,
} from "../term/algebra.js";
import type { Binder, Term, Variable } from "../term/term.js";
import { rewriter } from "../term/traverse.js";
import type { Code } from "./code.js";
import { quoted } from "./names.js";
import type { Unit } from "./unit.js";

/** Replaces each cell that has just been drawn on the transformed scale by its inverse. */
export function writeInverse(code: Code, factor: Factor, isDrawn: Term = TRUE): void {
  if (!factor.transform) return;
  const { cell } = factor.transform;
  const variable = factor.variable as Variable;
  code.loop(
    { binders: factor.value.binders, guard: isDrawn },
    () => code.assign(variable, cell.args, code.number(inverseOf(factor, cell))),
    [variable],
  );
}

function writeError(
  code: Code,
  factor: Factor,
  message: string,
  hint: string,
  kind: string = "SamplingError",
): void {
  const row = code.number(at(rowBinderOf(factor) as Binder));
  code.line(`throw new ${code.unit.use(kind)}(${quoted(message)}, ${quoted(hint)}, ${row});`);
}

/** Stops a simulation at a draw that no value of the data is the transform of. */
export function writeInverseCheck(code: Code, factor: Factor): void {
  if (!factor.transform) return;
  const message = `The simulation left the model's support: no ${nameOf(factor)} gives the value drawn for ${factor.transform.text}, or it has overflowed.`;
  const hint =
    "Truncate the distribution to what the transform can reach, as with in (0, inf) for a root, or give the parameters plausible values (--given).";
  code.loop({ binders: factor.value.binders, guard: not(isFiniteTerm(domainTestOf(factor))) }, () =>
    writeError(code, factor, message, hint, "OutsideSupport"),
  );
}

/** Whether a transform may rest on a missing cell, whose value is the sampler's own. */
function readsGap(graph: Graph, factor: Factor, series: SeriesNode): Term {
  const gapsIn: (term: Term) => Term = rewriter((term) => {
    if (term.kind === "if") return choose(term.args[0], gapsIn(term.args[1]), gapsIn(term.args[2]));
    if ("bound" in term) return reduce("max", term.bound, gapsIn(term.args[0]));
    if (term.kind !== "read") return any(...term.args.map(gapsIn));
    const source = graph.series.find(({ variable }) => variable === term.variable);
    const isModelled = source && priorsOf(graph, modelledVariable(source)).length > 0;
    return isModelled ? call("missing", term) : number(Number(term.variable.role === "recursion"));
  });
  const operands = linksOf(factor).flatMap((link) => link.operands);
  return any(...[read(series.variable, cellOf(factor).args), ...operands].map(gapsIn));
}

/** Stops the run at recorded data that have no transform, whatever the parameters. */
export function writeDomainCheck(code: Code, factor: Factor): void {
  const { graph } = code.unit;
  const series = seriesOf(graph, factor);
  if (!factor.transform || !series) return;
  const { low, high } = roundsTo(factor, series);
  const isInside = series.exact ? call("<", low, high) : isFiniteTerm(domainTestOf(factor));
  const message = `The data are outside the domain of ${factor.transform.text}.`;
  const hint = `Look for a zero or a negative number under a log, a root, a power or a division, here or in a lag. Shift the data, as in log(${nameOf(factor)}[t] + 1), or empty the cell${series.exact ? "" : "; if a 0 stands for a small value, add rounded"}.`;
  const { binders } = factor.value;
  code.loop({ binders, guard: all(not(readsGap(graph, factor, series)), not(isInside)) }, () =>
    writeError(code, factor, message, hint),
  );
}

/** The call that holds the data to the domains of their transforms, if there are any. */
export function domainCheckCalls(unit: Unit): string[] {
  const factors = unit.graph.factors.filter(({ transform }) => transform);
  if (factors.length === 0) return [];
  const doc = "Stops at the first row whose data have no transform.";
  const name = unit.named(unit, "domains", () =>
    unit.addFunction({ name: unit.names.claim("checkDomains"), doc }, (code) =>
      factors.forEach((factor) => code.loop(factor, () => writeDomainCheck(code, factor))),
    ),
  );
  return [`${name}();`];
}
