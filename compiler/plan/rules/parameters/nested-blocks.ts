import { FLAT } from "../../../distributions/structured.js";
import { type Factor, variablesOf } from "../../../graph/graph.js";
import type { Dimension } from "../../../term/term.js";
import { type Planning, Refusal, conjugateBlanket } from "../../planning.js";
import type { BlockMember, NormalStep, Step, StepBase } from "../../step.js";
import { keyDimensionsOf, observationsOf, sizeOfBlock } from "./normal.js";

/** Each regime's coefficients and those that all regimes share, in one draw. */
export interface NestedStep extends StepBase {
  kind: "nested";
  /** A regression for each regime: on its own members, and after them on the shared ones. */
  own: NormalStep;
  /** What concerns the shared members alone. */
  shared: NormalStep;
  /** The most shared coefficients for which it runs, where a category may bring thousands. */
  limit?: number;
}

/** Each regime's sums hold the square of this, with 4 taken for a size that only the data can tell. */
const MOST_SHARED = 100;

function isPlainNormal(step: Step): step is NormalStep {
  return step.kind === "normal" && step.audited && !step.isConstrained && step.bounds.length === 0;
}

function nestedStep(
  planning: Planning,
  regimes: NormalStep,
  others: readonly NormalStep[],
): NestedStep | undefined {
  const variables = others.flatMap(({ writes }) => writes);
  const members = variables.map((variable): BlockMember => ({ variable, keyAxes: [] }));
  const writes = [...variables, ...regimes.writes];
  const blanket = conjugateBlanket(planning.graph, writes);
  if (blanket instanceof Refusal || sizeOfBlock(members, 4) > MOST_SHARED) return undefined;
  const cases = blanket.cases.filter(({ family }) => family !== FLAT);
  const isOwn = (factor: Factor): boolean =>
    regimes.writes.some((variable) => variablesOf(factor).has(variable));
  const meets = (step: NormalStep): boolean =>
    cases.some(
      (factor) => isOwn(factor) && step.writes.some((one) => variablesOf(factor).has(one)),
    );
  if (!others.every(meets)) return undefined;

  const partOf = (members: BlockMember[], factors: Factor[]): NormalStep | undefined => {
    const observations = observationsOf(planning, factors, members);
    if (observations instanceof Refusal) return undefined;
    const writes = members.map(({ variable }) => variable);
    return { ...regimes, subjects: writes.map(({ name }) => name), writes, members, observations };
  };
  const own = partOf([...regimes.members, ...members], cases.filter(isOwn));
  const shared = partOf(
    members,
    cases.filter((factor) => !isOwn(factor)),
  );
  if (!own || !shared) return undefined;
  const hasLevels = variables.some(({ axes }) => axes.some(({ levelsOf }) => levelsOf));
  return {
    kind: "nested",
    subjects: writes.map(({ name }) => name),
    kernel: "Gibbs draw from a joint normal, by eliminating one regime at a time",
    pair: regimes.pair,
    reads: blanket.reads,
    writes,
    integratesOut: [],
    audited: true,
    own,
    shared,
    limit: hasLevels ? MOST_SHARED : undefined,
  };
}

/**
 * Drawn in turn, regimes that differ little and their common mean hold each other in place, as do
 * switching intercepts and shared slopes. These steps draw them together. They add to the separate
 * steps, and so may be left out where rounding spoils them.
 */
function nestedSteps(planning: Planning, steps: readonly Step[]): NestedStep[] {
  if (planning.off.has("nested-blocks") || planning.off.has("blocks")) return [];
  const normals = [...new Set(steps)].filter(isPlainNormal);
  const isSet = (axis: Dimension | undefined): boolean =>
    planning.sets.some(({ dimensions }) => dimensions.some((one) => one === axis));
  const isSmall = (axis: Dimension): boolean => axis.kind === "finite" && !isSet(axis);
  const candidates = normals.filter(({ writes }) =>
    writes.every(({ axes }) => axes.every(isSmall)),
  );
  return normals
    .filter(({ members }) => isSet(keyDimensionsOf(members[0])[0]))
    .flatMap((regimes) => {
      const others: NormalStep[] = [];
      let step: NestedStep | undefined;
      for (const candidate of candidates) {
        const larger = nestedStep(planning, regimes, [...others, candidate]);
        if (larger) others.push(candidate);
        step = larger ?? step;
      }
      return step ?? [];
    });
}

export function withNestedBlocks(planning: Planning, steps: readonly Step[]): Step[] {
  return [...nestedSteps(planning, steps), ...steps];
}
