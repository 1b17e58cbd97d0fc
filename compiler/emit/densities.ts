import type { Contribution } from "../analyse/blanket.js";
import { withNormalisersTabled } from "../analyse/tilts.js";
import { logDensityOf, logMassOf } from "../distributions/density.js";
import { likelihoodTermsOf } from "../distributions/likelihood-term.js";
import { hasMatrixForm, withoutMatrixForm } from "../distributions/matrix-form.js";
import { fractionsOfLine } from "../distributions/stick-decisions.js";
import { CATEGORICAL, deviationOf, nameOf, sideOf } from "../distributions/structured.js";
import { STUDENT_VECTOR, isElliptical, normalBehind } from "../distributions/student-vector.js";
import { logSlopesOf } from "../distributions/transform.js";
import {
  type Factor,
  type Graph,
  type SeriesNode,
  cellOf,
  rowBinderOf,
  seriesOf,
  statedLineOf,
} from "../graph/graph.js";
import {
  ZERO,
  add,
  all,
  array,
  at,
  call,
  choose,
  invoke,
  local,
  matrixCall,
  not,
  number,
  read,
  reduce,
  subtract,
} from "../term/algebra.js";
import type { Term } from "../term/term.js";
import { logChanceOfInterval } from "./intervals.js";
import { quoted } from "./names.js";
import { roundingInterval } from "./prior-draws.js";
import { addUp, byState } from "./sums.js";
import { domainCheckCalls } from "./transforms.js";
import type { Unit } from "./unit.js";

/** Probabilities that are not plain weights are checked, since one that is too large would pass unseen. */
function withSumChecked(factor: Factor): Term {
  const { probabilities } = factor.args;
  const isPlain =
    factor.family !== CATEGORICAL ||
    fractionsOfLine(factor) ||
    (probabilities.body.kind === "read" && probabilities.body.variable.domain === "weights");
  if (isPlain) return logDensityOf(factor);
  const sum = reduce("sum", probabilities.binders, probabilities.body);
  return add(logDensityOf(factor), invoke("checkUnitSum", sum, local(quoted(nameOf(factor)))));
}

/** Below this log probability, `1 - Phi(x)` has lost digits that the latent value's tail keeps. */
const LEAST_STATED = -14;

/** The model's own density of the data, times the plan's of any latent value given them. */
function lineDensity(graph: Graph, factor: Factor): Term {
  if (!statedLineOf(graph, factor)) return withSumChecked(factor);
  const series = seriesOf(graph, factor) as SeriesNode;
  const latent = subtract(logDensityOf(factor), logMassOfRecord(factor, series));
  return add(observedLogDensity(graph, factor, series), latent);
}

function addJointDensity(
  unit: Unit,
  name: string,
  doc: string,
  factors: readonly Factor[],
): string {
  return unit.addFunction({ name, doc, returns: "number" }, (code) => {
    domainCheckCalls(unit).forEach((line) => code.line(line));
    const total = code.variable("total", "0");
    for (const factor of factors) {
      const term = lineDensity(unit.graph, factor);
      const { change, ...repeated } = byState(code, factor, [term]);
      const row = rowBinderOf(factor);
      code.loop(repeated, () => {
        code.line(`${total} += ${code.number(change(term))};`);
        const where = [quoted(nameOf(factor)), ...(row ? [code.number(at(row))] : [])].join(", ");
        code.line(`if (!Number.isFinite(${total})) return store.impossible(${where});`);
      });
    }
    code.line(`return ${total};`);
  });
}

/** Plain on purpose: it calls the runtime's densities line by line, and so can judge the steps. */
export function addLogDensityFunction(unit: Unit): void {
  const factors = unit.graph.factors.map(withoutMatrixForm);
  addJointDensity(unit, "logDensity", "The joint log density, line by line.", factors);
}

/** The same number by the steps' matrix forms and tables, if the model has any. */
export function quickLogDensityFunction(unit: Unit): string | undefined {
  const tilted = unit.graph.factors.map(withNormalisersTabled);
  const factors = unit.graph.factors.map((factor, place) => tilted[place] ?? factor);
  if (!factors.some(hasMatrixForm) && !unit.tables.hasAny && !tilted.some(Boolean))
    return undefined;
  const doc = "The joint log density, by the short cuts that the steps take.";
  return unit.tables.using("all", () =>
    addJointDensity(unit, unit.names.claim("quickLogDensity"), doc, factors),
  );
}

/** Whether every cell that a factor of data draws is missing. */
export function isMissing(factor: Factor, series: SeriesNode): Term {
  const cell = read(series.variable, cellOf(factor).args);
  return reduce("min", factor.value.binders, call("missing", cell));
}

/** A vector Normal's deviations, with NaN for missing cells; its covariance; and their size. A t adds its df. */
export function observedPartOf(factor: Factor): Term[] {
  if (factor.family === STUDENT_VECTOR)
    return [...observedPartOf(normalBehind(factor)), factor.args.df.body];
  const { value, args } = factor;
  const body = choose(call("missing", cellOf(factor)), number(NaN), deviationOf(factor).body);
  const covariance = args.cov ? array(args.cov) : matrixCall("inverse", args.precision);
  return [array({ binders: value.binders, body }), covariance, sideOf(factor)];
}

/** The log probability of all the latent values that give the one recorded. */
function logMassOfRecord(factor: Factor, series: SeriesNode): Term {
  const { truncation } = factor;
  const { low, high } = roundingInterval(factor, series);
  const normaliser = truncation ? logMassOf(factor, truncation.low, truncation.high) : ZERO;
  return subtract(logMassOf(factor, low, high), normaliser);
}

/** Of the cells that were observed, with the others integrated out. */
export function observedLogDensity(graph: Graph, factor: Factor, series: SeriesNode): Term {
  const { value } = factor;
  const stated = statedLineOf(graph, factor);
  if (stated) {
    const own = logDensityOf(stated);
    return choose(call(">", own, number(LEAST_STATED)), own, logMassOfRecord(factor, series));
  }
  if (series.exact)
    return subtract(logMassOfRecord(factor, series), number(Math.log(series.exact.step)));
  if (!isElliptical(factor)) return logDensityOf(factor);
  const isEmpty = call("missing", cellOf(factor));
  const law = factor.family === STUDENT_VECTOR ? "Student" : "Normal";
  const partial = invoke(`observed${law}LogDensity`, ...observedPartOf(factor));
  const slopes = logSlopesOf(factor).map((slope) =>
    reduce("sum", value.binders, choose(isEmpty, ZERO, slope)),
  );
  const hasGap = reduce("max", value.binders, isEmpty);
  return choose(hasGap, slopes.reduce(add, partial), logDensityOf(factor));
}

function contributionsOf(factors: readonly Factor[]): Contribution[] {
  return factors.map((factor) => ({ ...factor, term: logDensityOf(factor) }));
}

/** A function that adds up these `factor` lines, if there are any. */
export function factorsFunction(
  unit: Unit,
  name: string,
  doc: string,
  factors: readonly Factor[],
): string | undefined {
  if (factors.length === 0) return undefined;
  return unit.addFunction({ name: unit.names.claim(name), doc, returns: "number" }, (code) =>
    code.line(`return ${addUp(code, contributionsOf(factors))};`),
  );
}

export function addLogLikelihoodFunction(unit: Unit): void {
  const contributions = unit.graph.factors.flatMap((factor) => {
    const series = seriesOf(unit.graph, factor);
    if (!series) return [];

    return [
      {
        binders: factor.binders,
        guard: all(factor.guard, not(isMissing(factor, series))),
        term:
          logChanceOfInterval(unit.graph, factor) ?? observedLogDensity(unit.graph, factor, series),
      },
    ];
  });
  const terms = contributionsOf(likelihoodTermsOf(unit.graph));
  const doc = "The log density of the observed data, given parameters and latent paths.";
  unit.addFunction({ name: "logLikelihood", doc, returns: "number" }, (code) => {
    domainCheckCalls(unit).forEach((line) => code.line(line));
    code.line(`return ${addUp(code, [...contributions, ...terms])};`);
  });
}
