// Steps for latent values that the data show only by interval or sign.
import { type Slope, slopesOf } from "../../../analyse/affine.js";
import { type Contribution, conditionalOf, instancesReading } from "../../../analyse/blanket.js";
import { gaussianFormOf, precisionOf } from "../../../analyse/conjugacy.js";
import {
  type IntervalLine,
  comparisonOf,
  intervalLineOf,
  intervalLinesOf,
} from "../../../analyse/interval-lines.js";
import { CATEGORICAL, nameOf } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  type Repeated,
  type SeriesNode,
  inputsOf,
  isAllDrawn,
  seriesOf,
} from "../../../graph/graph.js";
import { type Report, mistake } from "../../../mistakes.js";
import { ZERO, all, at, choose, equal, reduce, total } from "../../../term/algebra.js";
import {
  type Binder,
  type Tensor,
  type Term,
  type Variable,
  bindersFor,
} from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf, recursionRefusal } from "../../planning.js";
import type { Step, StepBase } from "../../step.js";
import { heldQuantileSteps } from "./held-quantiles.js";
import { amongRejected } from "../parameters/rejected.js";
import { isDrawnForward } from "./series.js";

/** Neighbours hold each other back, and a pass costs little beside the rest of a sweep. */
const PASSES_IF_DEPENDENT = 4;

/** One normal line's part in the conditional of an element. */
export interface Pull extends Repeated {
  deviation: Tensor;
  /** Of the deviation in the element, over the same binders. */
  slope: Term;
  precision: Term;
}

export interface IntervalLatent {
  variable: Variable;
  lines: IntervalLine[];
  /** Those lines whose missing cells nothing reads, and so can follow the latent value. */
  loose: IntervalLine[];
  /** Whether no line reads it but these, and its own lines only as their value. */
  isLeaf: boolean;
}

export interface TruncatedStep extends StepBase {
  kind: "truncated";
  latent: IntervalLatent;
  element: Binder[];
  pulls: Pull[];
  passes: number;
}

/** Moves a row's latent values where its datum is missing, and the datum with them. */
export interface GapsStep extends StepBase {
  kind: "interval gaps";
  variable: Variable;
  lines: IntervalLine[];
  row: Binder;
  density: Contribution[];
  refreshes: Variable[];
}

export function checkOrdinalLines(graph: Graph, report: Report): void {
  for (const factor of graph.factors) {
    if (factor.family === CATEGORICAL && comparisonOf(factor) && !intervalLineOf(graph, factor))
      report.add(mistake(factor.span, "ordinalNeedsLatent"));
  }
}

const dataOf = (lines: readonly IntervalLine[]): Variable[] => [
  ...new Set(lines.map(({ factor }) => factor.variable as Variable)),
];

function pullOf(instance: Factor, variable: Variable, element: Binder[]): Pull | Refusal {
  const form = gaussianFormOf(instance);
  if (!form || instance.truncation) return new Refusal(`${nameOf(instance)} is not normal`);
  const slopes = slopesOf(form.deviation.body, [variable]);
  if (!slopes || mentions(form.spread.body, [variable]) || mentions(instance.guard, [variable]))
    return new Refusal(`it is not just a linear part of the mean of ${nameOf(instance)}`);
  const own = ({ binders, guard, read, value }: Slope): Term => {
    const matches = read.args.map((index, axis) => equal(index, at(element[axis])));
    return reduce("sum", binders, choose(all(guard, ...matches), value, ZERO));
  };
  const { binders, guard } = instance;
  const slope = total(slopes.map(own));
  return { binders, guard, deviation: form.deviation, slope, precision: precisionOf(form) };
}

function truncatedStep(graph: Graph, latent: IntervalLatent): TruncatedStep | Refusal {
  const { variable, lines, loose, isLeaf } = latent;
  const refusal = recursionRefusal(graph, [variable]);
  if (refusal) return refusal;
  const element = bindersFor(variable.axes);
  if (!isAllDrawn(graph, variable)) return new Refusal("some of its values are defined, not drawn");
  const blanket = blanketOf(graph, [variable]);
  const pulls: Pull[] = [];
  for (const factor of blanket.filter((one) => !lines.some((line) => line.factor === one))) {
    for (const instance of instancesReading(factor, [variable], element)) {
      const pull = pullOf(instance, variable, element);
      if (pull instanceof Refusal) return pull;
      pulls.push(pull);
    }
  }
  const passes = isLeaf ? 1 : PASSES_IF_DEPENDENT;
  const times = passes > 1 ? `, ${passes} times over` : "";
  return {
    kind: "truncated",
    subjects: [variable.name],
    kernel: `Gibbs draw from a normal within the interval that each row shows${times}`,
    reads: readsOf(graph, blanket),
    writes: [variable, ...dataOf(loose)],
    integratesOut: [],
    audited: true,
    latent,
    element,
    pulls,
    passes,
  };
}

/** Given each other, a missing datum and its latent value could never leave their interval. */
function gapsStep(graph: Graph, variable: Variable, lines: IntervalLine[]): GapsStep {
  const writes = [variable, ...dataOf(lines)];
  const [row] = bindersFor([graph.rows]);
  const blanket = blanketOf(graph, writes);
  return {
    kind: "interval gaps",
    subjects: [`${variable.name} at missing cells`],
    kernel: "if there are any, slice sampling with the cell following its latent value",
    reads: readsOf(graph, blanket),
    writes,
    integratesOut: [],
    audited: true,
    variable,
    lines,
    row,
    density: conditionalOf(graph, blanket, writes, [row]),
    refreshes: recursionsFedBy(graph, writes),
  };
}

function latentOf(graph: Graph, variable: Variable, lines: IntervalLine[]): IntervalLatent {
  const loose = lines.filter(({ factor }) =>
    isDrawnForward(graph, seriesOf(graph, factor) as SeriesNode),
  );
  const isLeaf = blanketOf(graph, [variable]).every(
    (factor) =>
      lines.some((line) => line.factor === factor) ||
      (factor.variable === variable &&
        !inputsOf(factor).some((term) => mentions(term, [variable]))),
  );
  return { variable, lines, loose, isLeaf };
}

/** Puts truncated draws in the place of the generic steps of each such variable. */
export function withIntervalSteps(planning: Planning, sweep: readonly Step[]): Step[] {
  const { graph, sets, off } = planning;
  let steps = [...sweep];
  for (const [variable, lines] of intervalLinesOf(graph)) {
    const latent = latentOf(graph, variable, lines);
    const isOwn = ({ writes, integratesOut }: Step): boolean =>
      writes.length === 1 && writes[0] === variable && integratesOut.length === 0;
    const truncated = off.has("intervals") ? undefined : truncatedStep(graph, latent);
    const isDrawn = truncated && !(truncated instanceof Refusal);
    const needsGaps = !isDrawn || latent.loose.length < lines.length;
    const added = [
      ...heldQuantileSteps(planning, latent, sweep),
      ...(isDrawn ? [truncated] : []),
      ...(needsGaps ? [gapsStep(graph, variable, lines)] : []),
    ];
    // At the end of the sweep nothing is integrated out.
    steps = [
      ...(isDrawn
        ? steps.filter((step) => !isOwn(step))
        : steps.map((step) => (truncated && isOwn(step) ? { ...step, ...truncated } : step))),
      ...added.flatMap((step) => amongRejected(graph, sets, step)),
    ];
  }
  return steps;
}
