import type { Contribution } from "../../../analyse/blanket.js";
import { likelihoodTerm } from "../../../distributions/likelihood-term.js";
import { CATEGORICAL } from "../../../distributions/structured.js";
import { closureOf } from "../../../graph/components.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  inputsOf,
  isFirstRow,
  modelledVariable,
  priorsOf,
  readAt,
  variablesOf,
} from "../../../graph/graph.js";
import { ONE, all, at, equal, invoke, not, read, scalar, subtract } from "../../../term/algebra.js";
import { type Term, type Variable, newBinder, slotsOf } from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import { movedBy } from "../../schedule.js";
import type { Plan, ScalarStep, Step, StepBase } from "../../step.js";
import { scalarStep } from "../parameters/conjugate.js";
import { genericStep } from "../generic.js";
import { scoresOf } from "./labels.js";
import { type RedrawChain, plateOfChain, redrawChainOf } from "./redraw-chain.js";
import { parametersNeedingRejected, requirementsOn } from "../parameters/rejected.js";
import { gapsIn, seriesSteps } from "../augmentation/series.js";
import { type Collapse, type CollapsedPair, collapseOf, workingArray } from "./redraw-collapse.js";
import { weightsSteps } from "../weights/weights.js";

export interface RedrawStep extends StepBase, Collapse {
  kind: "redraws";
  chain: RedrawChain;
  /** 1 at each site where the label was drawn afresh, even if it came out the same. */
  jumps: Variable;
  /** The log weights of `state` from the children that are not collapsed. */
  scores: Contribution[];
  /** The jumps and the totals over the chains. */
  working: Variable[];
  /** How many of the steps after it rest on those. */
  serves: number;
}

/** The log density of a pair's children, up to a factor free of its parameter's prior. */
export function logMarginalOf({ posterior }: ScalarStep, prior: Term[], added: Term[]): Term {
  return invoke(posterior === "Beta" ? "betaLogMarginal" : "gammaLogMarginal", ...prior, ...added);
}

/** The graph given the jumps, in which a label's probability is a product and so can be conjugate. */
function givenJumps(graph: Graph, chain: RedrawChain, jumps: Variable): Graph {
  const { variable, site, row, from, state } = chain;
  const before = site.map((binder) => (binder === row ? subtract(at(row), ONE) : at(binder)));
  const slot = newBinder(slotsOf(state.dimension));
  const line = (guard: Term, probability: Term): Factor => {
    const body = substitute(probability, [from, state], [read(variable, before), at(slot)]);
    return {
      kind: "factor",
      variable,
      binders: site,
      guard,
      value: scalar(readAt(variable, site)),
      family: CATEGORICAL,
      args: { probabilities: { binders: [slot], body } },
      span: variable.span,
    };
  };
  const isFirst = isFirstRow(graph, at(row));
  const hasJumped = equal(readAt(jumps, site), ONE);
  const lines = [
    line(isFirst, chain.start),
    line(all(not(isFirst), hasJumped), chain.target),
    line(all(not(isFirst), hasJumped), chain.leave),
    line(all(not(isFirst), not(hasJumped)), chain.stay),
  ];
  return {
    ...graph,
    factors: [...graph.factors.filter((one) => one.variable !== variable), ...lines],
  };
}

/** The weights that a chain is drawn from, those tied to them by priors, and the parameters of all. */
function hierarchyOf(graph: Graph, { start, target }: RedrawChain): Variable[] {
  const isWeights = ({ domain }: Variable): boolean => domain === "weights";
  const priors = graph.factors.filter(({ variable }) => variable && isWeights(variable));
  const tiedTo = (variable: Variable): Variable[] =>
    priors
      .map((prior) => [...variablesOf(prior)])
      .filter((tied) => isWeights(variable) && tied.includes(variable))
      .flat();
  const found = closureOf([...start.variables, ...target.variables].filter(isWeights), tiedTo);
  const restricted = (variable: Variable): boolean =>
    variable.axes.some(
      ({ twin, kind }) => kind === "slots" && twin && requirementsOn(graph, twin).length > 0,
    );
  return [...found].some(restricted) ? [] : graph.latents.filter((variable) => found.has(variable));
}

/** Slices for the parameters of the pairs' priors, with the pairs integrated out. */
function priorSteps(
  graph: Graph,
  chain: RedrawChain,
  pairs: readonly CollapsedPair[],
  open: readonly Variable[],
): Step[] {
  const collapsed = pairs.map(({ draw }) => draw.variable);
  const marginal = (factor: Factor): Factor => {
    const pair = pairs.find(({ draw }) => draw.variable === factor.variable);
    if (!pair) return factor;
    const totals = pair.statistics.map((totals) => readAt(totals, factor.binders));
    return likelihoodTerm(
      factor,
      logMarginalOf(pair.draw, [pair.prior.first, pair.prior.second], totals),
    );
  };
  const inputs = collapsed.flatMap((one) => priorsOf(graph, one)).flatMap(inputsOf);
  return open
    .filter((one) => one.domain === "real" && inputs.some(({ variables }) => variables.has(one)))
    .filter((one) => recursionsFedBy(graph, [one]).length === 0)
    .flatMap((variable) => {
      const blanket = blanketOf(graph, [variable]);
      if (pairs.some(({ child }) => blanket.includes(child)) || gapsIn(graph, blanket).length > 0)
        return [];
      // This slice would sum the jumps out, and the steps after it still rest on them.
      if (blanket.some((line) => line.variable === chain.variable)) return [];
      const step = genericStep(
        graph,
        [variable],
        "it then rests on the totals over the chains",
        blanket.map(marginal),
      );
      const integratesOut = collapsed.filter((one) =>
        blanket.some((line) => line.variable === one),
      );
      return [{ ...step, integratesOut }];
    });
}

function kernelOf(chain: RedrawChain, { sticks }: Collapse): string {
  const isUnbounded = chain.state.dimension.kind === "unbounded";
  const method =
    isUnbounded && !sticks
      ? "beam sampling of the redraws"
      : "forward filtering and backward sampling";
  const each = plateOfChain(chain).length > 0 ? ", one chain at a time" : "";
  return `${method} in time linear in the labels${isUnbounded ? ", untruncated" : ""}${each}`;
}

/** The chain's step, and then those that are simpler given its jumps and totals. */
function blockOf(planning: Planning, chain: RedrawChain): Step[] {
  const { graph, sets, off } = planning;
  const { variable, state } = chain;
  const jumps = workingArray(variable, "jumps");
  const augmented = { ...planning, graph: givenJumps(graph, chain, jumps) };
  const needRejected = parametersNeedingRejected(graph, sets);
  const open = graph.latents.filter(
    (one) =>
      !needRejected.includes(one) &&
      one.axes.every(
        (axis) => axis.kind !== "unbounded" || requirementsOn(graph, axis).length === 0,
      ),
  );
  const ofWeights = weightsSteps(
    augmented,
    hierarchyOf(graph, chain).filter((one) => open.includes(one)),
    new Map(),
  );
  const ofChances = open
    .filter((one) => [chain.stay, chain.leave].some(({ variables }) => variables.has(one)))
    .map((one) => scalarStep(augmented, one))
    .filter(
      (step): step is ScalarStep => !!step && !(step instanceof Refusal) && !step.isConstrained,
    );

  const isPanel = plateOfChain(chain).length > 0;
  const drawn = ofWeights.flatMap((step) =>
    step.kind === "weights" && step.integratesOut.length === 0 ? step.writes : [],
  );
  const found = off.has("leave-one-out") ? undefined : collapseOf(planning, chain, drawn);
  const collapse: Collapse = !found || found instanceof Refusal ? { pairs: [] } : found;
  const { pairs, weights } = collapse;
  const lines = chain.children.map(({ whole }) => whole);
  const gaps = gapsIn(graph, lines);
  const integrated = [
    ...(weights ? [weights.cell.variable] : []),
    ...pairs.map(({ draw }) => draw.variable),
  ];

  const ownWeights = ofWeights.find(
    (step) => step.kind === "weights" && step.variable === weights?.cell.variable,
  );
  const after = [
    ...ofWeights.filter(
      (step) =>
        step === ownWeights || (step.kind === "count" && ownWeights?.reads.includes(step.counts)),
    ),
    ...priorSteps(graph, chain, pairs, open),
    ...pairs.map(({ draw, child }) => ({
      ...draw,
      integratesOut: gapsIn(graph, [child]).map(modelledVariable),
    })),
    ...gaps.map((series) => seriesSteps(graph, series)[0]),
    ...ofChances,
    ...ofWeights,
  ];
  // Given the jumps, a conditional is not that of the model's own joint density.
  const unaudited = new Map(after.map((step): [Step, Step] => [step, { ...step, audited: false }]));
  const working = [
    jumps,
    ...(weights ? [weights.arrivals] : []),
    ...pairs.flatMap(({ statistics }) => statistics),
  ];
  const others = chain.children.filter(({ whole }) => !pairs.some(({ child }) => child === whole));
  const step: RedrawStep = {
    ...collapse,
    kind: "redraws",
    subjects: [variable.name],
    kernel: kernelOf(chain, collapse),
    pair: [...new Set(pairs.map(({ draw }) => draw.pair))].join("; ") || undefined,
    reason:
      isPanel && found instanceof Refusal
        ? `nothing is integrated out, since ${found.reason}`
        : undefined,
    reads: readsOf(graph, blanketOf(graph, [variable, ...integrated])),
    writes: [variable, ...working],
    integratesOut: [...integrated, ...gaps.map(modelledVariable)],
    audited: state.dimension.kind === "finite" && integrated.length === 0,
    chain,
    jumps,
    scores: scoresOf(
      graph,
      others.map(({ here }) => here),
      state,
    ),
    working,
    serves: after.length,
  };
  return [step, ...after.map((one) => unaudited.get(one) as Step)];
}

/**
 * Takes the chains whose transitions are diagonal plus rank one (Elliott and Teh 2016).
 * `planWithout` plans for all variables but those given.
 */
export function withRedrawnChains(
  planning: Planning,
  planWithout: (moved: readonly Variable[]) => Plan,
): Plan {
  const { graph, off } = planning;
  const found = graph.latents.map((one) =>
    off.has("redraws") ? undefined : redrawChainOf(graph, one),
  );
  const blocks = found.flatMap((chain) =>
    !chain || chain instanceof Refusal ? [] : blockOf(planning, chain),
  );
  const rest = planWithout(blocks.flatMap(({ writes }) => writes));
  const explained = rest.steps.map((step) => {
    const refusal = found[graph.latents.indexOf(step.writes[0])];
    const isBare = step.kind === "enumeration" && !step.reason;
    return isBare && refusal instanceof Refusal ? { ...step, reason: refusal.reason } : step;
  });
  if (blocks.length === 0) return { ...rest, steps: explained };

  const isDrawnLater = (step: Step, index: number): boolean =>
    step.kind === "missing" &&
    movedBy(blocks).includes(step.writes[0]) &&
    !explained.slice(0, index).some(({ integratesOut }) => integratesOut.includes(step.writes[0]));
  const learning = new Refusal(`${blocks[0].subjects[0]} is not drawn straight from weights`);
  return {
    ...rest,
    learning,
    steps: [...explained.filter((step, at) => !isDrawnLater(step, at)), ...blocks],
  };
}
