import { type ScaleMixture, scaleMixtureOf } from "../../../analyse/scale-mixtures.js";
import { likelihoodTermsOf } from "../../../distributions/likelihood-term.js";
import { nameOf } from "../../../distributions/structured.js";
import { ancestorsOf, inputsBehind } from "../../../graph/dependence.js";
import { type Graph, type GraphNode, variablesOf } from "../../../graph/graph.js";
import { listOf } from "../../../messages/index.js";
import { type Variable, isLabel } from "../../../term/term.js";
import { parameterSteps } from "../../parameter-steps.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import { movedBy } from "../../schedule.js";
import type { Plan, Step, StepBase } from "../../step.js";
import { amongRejected } from "../parameters/rejected.js";
import { runSteps } from "../chains/runs.js";

// The scales live for the opening steps of a sweep alone: they are drawn given all else, serve the
// steps that need a normal line, and are forgotten. Every later step, and everything outside the
// sweep, sees the lines as written, and so has the scales integrated out.

export interface ScalesStep extends StepBase {
  kind: "scales";
  mixtures: ScaleMixture[];
  /** How many of the steps that follow it are given the scales. */
  serves: number;
}

const GENERIC_KINDS: readonly Step["kind"][] = ["slice", "enumeration", "particle"];

function rewritten(graph: Graph, mixtures: readonly ScaleMixture[]): Graph {
  const lines = new Map<GraphNode, ScaleMixture>(mixtures.map((one) => [one.written, one]));
  return {
    ...graph,
    factors: graph.factors.map((factor) => lines.get(factor)?.normal ?? factor),
    order: graph.order.map((group) => ({
      ...group,
      nodes: group.nodes.map((node) => lines.get(node)?.normal ?? node),
    })),
  };
}

/** Steps that move one variable, or pass working values along, stand or fall together. */
function teamsOf(steps: readonly Step[]): Step[][] {
  const needs = (step: Step, other: Step): boolean =>
    movedBy([other]).some(
      (variable) =>
        movedBy([step]).includes(variable) ||
        (variable.role === "auxiliary" && step.reads.includes(variable)),
    );
  return steps.reduce<Step[][]>((teams, step) => {
    const joined = teams.filter((team) => team.some((one) => needs(one, step) || needs(step, one)));
    return [...teams.filter((team) => !joined.includes(team)), [...joined.flat(), step]];
  }, []);
}

const usedBy = (steps: readonly Step[], mixtures: readonly ScaleMixture[]): ScaleMixture[] =>
  mixtures.filter(({ scales }) => steps.some(({ reads }) => reads.includes(scales)));

/** The steps, given the scales, of the variables that gain a specialised kernel by them. */
function gainedSteps(planning: Planning, mixtures: ScaleMixture[], plain: Plan): Step[] {
  const { graph, sets } = planning;
  const normal = { ...planning, graph: rewritten(graph, mixtures) };
  const { others } = parameterSteps(
    normal,
    graph.latents.filter((variable) => !isLabel(variable)),
  );
  const informed = ancestorsOf(graph, [
    ...graph.series.map(({ variable }) => variable),
    ...likelihoodTermsOf(graph).flatMap((factor) => [...variablesOf(factor)]),
  ]);
  const isGain = (step: Step): boolean =>
    !GENERIC_KINDS.includes(step.kind) &&
    usedBy([step], mixtures).length > 0 &&
    step.writes.some(
      (variable) =>
        informed.has(variable) &&
        !plain.steps.some(({ kind, writes }) => kind === step.kind && writes.includes(variable)),
    );
  // The rewritten graph has no line for the scales' own prior, so nothing behind it may move.
  const shapes = inputsBehind(
    graph,
    mixtures.flatMap(({ written }) => written.args.df?.body ?? []),
  );
  const isSafe = (step: Step): boolean =>
    amongRejected(graph, sets, step).length === 1 &&
    movedBy([step]).every((variable) => variable.domain !== "weights" && !shapes.has(variable));
  const kept = teamsOf(others).filter((team) => team.some(isGain) && team.every(isSafe));
  const gained = others.filter((step) => kept.flat().includes(step));
  // A run's parameters can be integrated out of its path's step only where the lines are normal.
  const collapsed = graph.latents
    .map((path) => runSteps(normal, path, "filled") ?? [])
    .filter((team) => team.every(isSafe))
    .filter(([first]) => first?.integratesOut.some((one) => movedBy(gained).includes(one)))
    .flat();
  const isRedrawn = ({ writes }: Step): boolean =>
    writes.every((one) => movedBy(collapsed).includes(one));
  return [...gained.filter((step) => !isRedrawn(step)), ...collapsed];
}

function scalesStep(graph: Graph, mixtures: ScaleMixture[], serves: number): ScalesStep {
  const lines = mixtures.map(({ written }) => written);
  const laws = mixtures.map(({ law }) =>
    law === "StudentScale" ? "an inverse gamma" : "a reciprocal inverse Gaussian",
  );
  return {
    kind: "scales",
    subjects: [...new Set(lines.map(nameOf))].map((name) => `latent scales of ${name}`),
    kernel: `Gibbs draw from ${listOf([...new Set(laws)], "or")}`,
    pair: "a scale mixture of normals",
    reads: readsOf(graph, lines),
    writes: mixtures.map(({ scales }) => scales),
    integratesOut: [],
    audited: false,
    mixtures,
    serves,
  };
}

/** Whether a step for labels, or one that passes over unused regimes, has no like in another plan. */
function isLost(step: Step, steps: readonly Step[]): boolean {
  const matters = step.kind === "among used" || step.writes.some(isLabel);
  const isLike = ({ kind, writes }: Step): boolean =>
    kind === step.kind && writes.some((variable) => step.writes.includes(variable));
  return matters && !steps.some(isLike);
}

/**
 * Reads Student t and Laplace lines as normal ones with latent scales (Geweke 1993), where that buys
 * a specialised kernel and costs none. `planWithout` plans for all variables but those given.
 */
export function withScaleMixtures(
  planning: Planning,
  planWithout: (moved: readonly Variable[]) => Plan,
): Plan {
  const { graph, off } = planning;
  const plain = planWithout([]);
  const mixtures = graph.factors.flatMap((factor, at) => scaleMixtureOf(factor, at) ?? []);
  if (off.has("scale-mixtures") || mixtures.length === 0 || !(plain.learning instanceof Refusal))
    return plain;
  const gained = gainedSteps(planning, mixtures, plain);
  if (gained.length === 0) return plain;

  const given = scalesStep(graph, usedBy(gained, mixtures), gained.length);
  const served = gained.map((step): Step => {
    const suffix = usedBy([step], mixtures).length > 0 ? ", given the scales" : "";
    return { ...step, given, kernel: step.kernel + suffix };
  });
  // Indicators keep their usual step as well.
  const rest = planWithout(movedBy(gained.filter(({ kind }) => kind !== "indicators"))).steps;
  const isRepeat = ({ kind, writes: [series] }: Step): boolean =>
    kind === "missing" &&
    gained.some((step) => step.kind === kind && step.writes[0] === series) &&
    !rest.some(({ integratesOut }) => integratesOut.includes(series));
  const steps = [given, ...served, ...rest.filter((step) => !isRepeat(step))];
  return plain.steps.some((step) => isLost(step, steps)) ? plain : { ...plain, steps };
}
