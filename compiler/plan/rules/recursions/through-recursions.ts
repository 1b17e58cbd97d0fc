import { type Sensitivities, sensitivitiesOf } from "../../../analyse/sensitivities.js";
import { REQUIREMENT } from "../../../distributions/structured.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import { isAllDrawn, mapFactor } from "../../../graph/graph.js";
import { type Variable, plateOf } from "../../../term/term.js";
import { type Planning, Refusal, readsOf } from "../../planning.js";
import type { NormalStep, StepBase } from "../../step.js";
import { hasNormalPrior, normalStep, sizeOfBlock } from "../parameters/normal.js";

/** Each coefficient has a slope at every row, and each pair a product. */
const MOST_COEFFICIENTS = 32;

export interface ThroughRecursionStep extends StepBase {
  kind: "through recursion";
  sensitivities: Sensitivities;
  /** The block's regression, with the recursions written out in it. */
  regression: NormalStep;
  refreshes: Variable[];
}

function stepOf(planning: Planning, block: readonly Variable[]): ThroughRecursionStep | undefined {
  const { graph } = planning;
  const recursions = recursionsFedBy(graph, block);
  const isAlongRows = ({ axes, domain }: Variable): boolean =>
    domain === "real" && axes.length === 1 && axes[0] === graph.rows;
  const members = block.map((variable) => ({ variable, keyAxes: [] }));
  if (recursions.length === 0 || !recursions.every(isAlongRows)) return undefined;
  if (sizeOfBlock(members, 4) > MOST_COEFFICIENTS) return undefined;
  // A requirement is tested before the recursions are run again.
  if (blanketOf(graph, recursions).some(({ family }) => family === REQUIREMENT)) return undefined;
  const sensitivities = sensitivitiesOf(graph, block, recursions);
  if (!sensitivities) return undefined;
  const writtenOut = {
    ...graph,
    factors: graph.factors.map((factor) => mapFactor(factor, sensitivities.expand)),
    assignments: graph.assignments.filter(({ variable }) => !recursions.includes(variable)),
  };
  const regression = normalStep({ ...planning, graph: writtenOut }, block);
  if (regression instanceof Refusal) return undefined;
  const names = recursions.map(({ name }) => name).join(", ");
  return {
    ...regression,
    kind: "through recursion",
    kernel: `${regression.kernel}${regression.isConstrained ? ", kept if the requirements hold" : ""}`,
    pair: `${regression.pair}, through the recursion of ${names}`,
    reads: readsOf(graph, blanketOf(graph, block)),
    sensitivities,
    regression,
    refreshes: recursions,
  };
}

function merged(planning: Planning, singles: ThroughRecursionStep[]): ThroughRecursionStep[] {
  const steps: ThroughRecursionStep[] = [];
  for (const single of singles) {
    const joints = steps.map((other) =>
      !planning.off.has("blocks") && other.refreshes.some((one) => single.refreshes.includes(one))
        ? stepOf(planning, [...other.writes, ...single.writes])
        : undefined,
    );
    const partner = joints.findIndex((joint) => joint !== undefined);
    steps[partner < 0 ? steps.length : partner] = joints[partner] ?? single;
  }
  return steps;
}

/**
 * Gibbs draws of normal variables in which the recursions that they feed are affine. The steps in
 * `whole` are all that their variables need. Those in `extra` go with a generic step: under a
 * requirement, or beside a parameter of each regime that is likely to be correlated with them.
 */
export function throughRecursionSteps(
  planning: Planning,
  open: readonly Variable[],
): { whole: ThroughRecursionStep[]; extra: ThroughRecursionStep[] } {
  const { graph, off } = planning;
  if (off.has("normal") || off.has("through-recursions")) return { whole: [], extra: [] };
  const isDrawn = (variable: Variable): boolean => isAllDrawn(graph, variable);
  const singles = open
    .filter((one) => one.domain === "real" && hasNormalPrior(graph, one) && isDrawn(one))
    .flatMap((variable) => stepOf(planning, [variable]) ?? []);
  const others = open.filter((one) => !singles.some(({ writes }) => writes.includes(one)));
  const hasPartner = ({ writes: [own], refreshes }: ThroughRecursionStep): boolean =>
    others.some(
      (other) =>
        plateOf(other)[0] === plateOf(own)[0] &&
        recursionsFedBy(graph, [other]).some((recursion) => refreshes.includes(recursion)),
    );
  const isWhole = (step: ThroughRecursionStep): boolean =>
    !step.regression.isConstrained && !hasPartner(step);
  // Single numbers gain nothing from a draw of their own, once they move with their partner.
  const extra = singles.filter((step) => !isWhole(step) && plateOf(step.writes[0]).length > 0);
  return { whole: merged(planning, singles.filter(isWhole)), extra: merged(planning, extra) };
}
