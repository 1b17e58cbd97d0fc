import { integratedNames, summaryOf } from "./plan/wording.js";
import { takesRoot } from "./settle/shared-sums.js";
import { gradesOf } from "./analyse/interval-lines.js";
import type {
  DimensionDescription,
  LabelSetDescription,
  ModelDescription,
  QuantityDescription,
  SeriesDescription,
} from "../runtime/description.js";
import { type LabelSet, axisNameOf } from "./analyse/label-sets.js";
import { leastLagOf, rowOrderOf } from "./analyse/row-order.js";
import type { CompileOptions } from "./api.js";
import { demandsOf } from "./demands/demands.js";
import {
  LIKELIHOOD_TERM,
  isReadByFactorsAlone,
  likelihoodTermsOf,
} from "./distributions/likelihood-term.js";
import { isPartition } from "./distributions/partition.js";
import { usesSticks } from "./distributions/stick-decisions.js";
import { BREAKS, FLAT } from "./distributions/structured.js";
import { ancestorsOf, inputsBehind } from "./graph/dependence.js";
import {
  type Graph,
  type SeriesNode,
  inputsOf,
  modelledVariable,
  priorsOf,
  rowBinderOf,
  seriesOf,
} from "./graph/graph.js";
import { keyLinesOf } from "./graph/keys.js";
import { listOf } from "./messages/index.js";
import { canBreakRecursion } from "./plan/rules/recursions/recursion-breaks.js";
import { rolesIn } from "./plan/rules/methods/search.js";
import { isWholeAfter } from "./plan/schedule.js";
import type { Plan } from "./plan/step.js";
import { sizeOf } from "./term/algebra.js";
import { type Dimension, type Variable, isNumber, setOf } from "./term/term.js";

function describeSeries(graph: Graph, series: SeriesNode): SeriesDescription {
  const { variable, type, axis, lagRowsRead, exact } = series;
  const sides = graph.sizeChecks
    .map(({ left, right }) => [left, right])
    .filter((pair) => pair.some(({ key }) => key === sizeOf(axis).key));
  const size = sides.flat().find((side) => isNumber(side));
  return {
    name: variable.name,
    type,
    modelled: priorsOf(graph, modelledVariable(series)).length > 0,
    ...(isReadByFactorsAlone(graph, variable) && { onlyInFactors: true }),
    ...(type === "vector" && variable.domain === "integer" && { whole: true as const }),
    lagRowsRead,
    leastLag: leastLagOf(graph, variable),
    summarised: graph.summaries.some(({ of }) => of.body.variables.has(variable)),
    size: size?.value,
    rounded: exact?.step,
    grades: gradesOf(graph, variable),
  };
}

function kindOf(graph: Graph, label: Variable): LabelSetDescription["labels"][number]["kind"] {
  const priors = priorsOf(graph, label);
  if (priors.some(({ family }) => family === BREAKS)) return "breaks";
  return label.axes.includes(graph.rows) && inputsBehind(graph, priors.flatMap(inputsOf)).has(label)
    ? "chain"
    : "mixture";
}

function describeSet({ graph, sets }: Plan, set: LabelSet): LabelSetDescription {
  const name = axisNameOf(sets, set.dimension);
  const likelihood = graph.factors.filter(
    (factor) => seriesOf(graph, factor) || factor.family === LIKELIHOOD_TERM,
  );
  const direct = inputsBehind(graph, likelihood.flatMap(inputsOf));
  // A path that the likelihood does not read acts through the labels that are drawn given it.
  const between = set.labels.some((label) => direct.has(label))
    ? []
    : [...direct].filter(({ labelsOf }) => labelsOf).flatMap((label) => priorsOf(graph, label));
  const inLikelihood = inputsBehind(graph, [...likelihood, ...between].flatMap(inputsOf));
  const isOnLaterAxis = ({ axes }: Variable): boolean => {
    const others = axes.filter((axis) => !set.dimensions.includes(axis));
    const isPlain = (axis: Dimension): boolean =>
      axis.kind === "finite" && !sets.some(({ dimensions }) => dimensions.includes(axis));
    return others.length === axes.length - 1 && others.every(isPlain);
  };
  const isParameter = (variable: Variable): boolean =>
    inLikelihood.has(variable) &&
    !variable.labelsOf &&
    (set.dimensions.includes(variable.axes[0]) || isOnLaterAxis(variable));
  const isByRow = ({ axes }: Variable): boolean =>
    axes.includes(graph.rows) && axes.some((axis) => set.dimensions.includes(axis));
  const isPanel = ({ axes }: Variable): boolean =>
    axes.length > 1 &&
    axes.includes(graph.rows) &&
    axes.every(({ twin }) => !twin) &&
    graph.latents.some((variable) => direct.has(variable) && isByRow(variable));
  return {
    name,
    dimensions: [name],
    unbounded: set.dimension.kind === "unbounded",
    exchangeable: set.exchangeable,
    labels: set.labels.map((label) => ({
      name: label.name,
      kind: kindOf(graph, label),
      ...(isPanel(label) && { panel: true as const }),
    })),
    parameters: graph.latents.filter(isParameter).map((variable) => variable.name),
  };
}

function followsData(graph: Graph, name: string): boolean {
  const own = graph.latents.filter((variable) => variable.name === name);
  // Which elements of a keyed set exist follows from its keys.
  const keys = keyLinesOf(graph).filter(({ set }) => own.some(({ axes }) => axes[0] === set));
  const ancestors = ancestorsOf(graph, [...own, ...keys.map(({ variable }) => variable)]);
  return graph.series.some(
    (series) =>
      ancestors.has(series.variable) && priorsOf(graph, modelledVariable(series)).length > 0,
  );
}

export function describe(plan: Plan, options: CompileOptions, source: string): ModelDescription {
  const { name, set = {}, without = [] } = options;
  const { graph, sets } = plan;
  const stated = graph.stated ?? graph;
  const dimensions = new Map<string, DimensionDescription>();
  const nameAxis = (dimension: Dimension): string => {
    const axis = axisNameOf(sets, dimension);
    const { kind, levelsOf } = setOf(dimension);
    dimensions.set(axis, { name: axis, kind: kind as DimensionDescription["kind"], levelsOf });
    return axis;
  };
  const quantity = (
    name: string,
    role: QuantityDescription["role"],
    axes: readonly Dimension[],
    variable?: Variable,
  ): QuantityDescription => ({
    name,
    role,
    axes: axes.map(nameAxis),
    labelsOf: variable?.labelsOf && nameAxis(variable.labelsOf),
    // The numbers of a partition's blocks are arbitrary, so their means would say nothing.
    reported:
      axes.every(({ kind }) => kind === "finite") && !(variable && isPartition(graph, variable)),
    improper: graph.factors.some(
      (factor) => factor.variable?.name === name && factor.family === FLAT,
    ),
    followsData: followsData(graph, name),
  });
  const series = stated.series.map((one) => describeSeries(stated, one));
  for (const { variable } of graph.series) variable.axes.forEach(nameAxis);

  const isDefined = (variable: Variable): boolean =>
    graph.definitions.some((definition) => definition.name === variable.name);
  const stored = [
    ...graph.latents.filter((variable) => !isDefined(variable)),
    ...graph.series.filter((_, index) => series[index].modelled).map(({ variable }) => variable),
  ];
  const placed = [
    ...stored.map((variable) => ({
      ...variable,
      own: quantity(
        variable.name,
        variable.role === "data" ? "data" : "drawn",
        variable.axes,
        variable,
      ),
    })),
    ...graph.definitions.map((definition) => {
      const axes = definition.value.binders.map(({ dimension }) => dimension);
      const drawn = graph.latents.find((variable) => variable.name === definition.name);
      return {
        ...definition,
        own: quantity(definition.name, drawn ? "drawn" : "defined", axes, drawn),
      };
    }),
  ];
  const quantities = placed.sort((a, b) => a.span.start - b.span.start).map(({ own }) => own);
  const isReported = (name: string): boolean =>
    quantities.some((one) => one.name === name && one.reported);
  const behind = inputsBehind(
    graph,
    graph.definitions.filter((one) => isReported(one.name)).map(({ value }) => value.body),
  );

  const terms = likelihoodTermsOf(graph);
  const ownDensities = new Set(graph.factors.flatMap(({ family }) => family.own?.name ?? []));
  const labelSets = sets
    .filter(({ labels }) => labels.length > 0)
    .map((set) => describeSet(plan, set));
  return {
    name,
    source,
    constants: Object.fromEntries(
      [...graph.constants].map(([key, value]) => [key, Number.isFinite(value) ? value : null]),
    ),
    switches: {
      set: Object.fromEntries(Object.entries(set).map(([key, value]) => [key, String(value)])),
      without: [...without],
    },
    lagRows: graph.lagRows,
    sequenceColumn: graph.sequenceColumn,
    series,
    dimensions: [...dimensions.values()],
    quantities,
    labelSets,
    reportInputs: [...new Set([...graph.latents, ...stored])]
      .filter((one) => isReported(one.name) || behind.has(one))
      .map((one) => one.name),
    steps: plan.steps.map((step, index) => ({
      name: listOf(step.subjects),
      summary: summaryOf(step),
      writes: step.writes.map((variable) => variable.name),
      integratesOut: integratedNames(step),
      endsBlock: isWholeAfter(plan.steps.slice(0, index + 1)),
      audited: step.audited,
    })),
    rowOrder: rowOrderOf(graph),
    ...(plan.steps.some(canBreakRecursion) && { breaksRecursion: true }),
    ...(terms.length > 0 && { factors: terms.some(rowBinderOf) ? "rows" : "parameters" }),
    ...([...graph.factors, ...graph.assignments].some(takesRoot) && { hasRoots: true as const }),
    ...(ownDensities.size > 0 && { ownDensities: [...ownDensities] }),
    ...(graph.factors.some(usesSticks) && { hasSticks: true }),
    ...(plan.search && { search: rolesIn(plan.search) }),
    demands: demandsOf(stated, source),
  };
}
