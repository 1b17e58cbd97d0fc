import { feedsKey } from "../graph/keys.js";
import type { RoundsStep, Step } from "../plan/step.js";
import { summaryOf } from "../plan/wording.js";
import type { Dimension } from "../term/term.js";
import type { Code } from "./code.js";
import { writeSeriesStep } from "./steps/augmentation/series.js";
import { writeBreakMovesStep } from "./steps/breaks/break-moves.js";
import { writeAgesStep } from "./steps/chains/ages.js";
import { withHeldRoots } from "./roots.js";
import { writeScalarStep, writeWishartStep } from "./steps/parameters/conjugate.js";
import { writeCorrectedWeightsStep } from "./steps/parameters/corrected.js";
import { writeLaggedChainStep, writeSurrogateStep } from "./steps/chains/distant-paths.js";
import { writeEnumerationStep, writeSliceStep } from "./steps/generic.js";
import {
  writeAllocationStep,
  writeBreaksStep,
  writeChainStep,
  writeVaryingChainStep,
} from "./steps/chains/labels.js";
import { writeCollapsedAllocationStep } from "./steps/mixtures/collapsed.js";
import { writeGroupedAllocationStep } from "./steps/mixtures/grouped.js";
import {
  writeGapsStep,
  writeHeldQuantilesStep,
  writeTruncatedStep,
} from "./steps/augmentation/intervals.js";
import { writeRejectedStep } from "./steps/parameters/rejected.js";
import { writeNormalGapsStep } from "./steps/augmentation/normal-gaps.js";
import { writeSelectionStep } from "./steps/parameters/selection.js";
import { writeKeyedStep, writePartitionStep } from "./steps/chains/keyed.js";
import { writeLabelSwapStep } from "./steps/mixtures/label-swaps.js";
import { writeNestedStep } from "./steps/parameters/nested.js";
import { writeLocalBreaksStep } from "./steps/breaks/local-breaks.js";
import { writeLevelShiftStep } from "./steps/paths/level-shift.js";
import { writeLogVarianceStep } from "./steps/paths/log-variance.js";
import { writeHeldPredictorStep } from "./steps/paths/held-predictor.js";
import { writeHamiltonianStep } from "./steps/parameters/hamiltonian.js";
import { writeIdleStep } from "./steps/paths/idle-paths.js";
import { RegressionWriter } from "./steps/parameters/normal.js";
import { writeParticleStep } from "./steps/paths/particle.js";
import {
  writeRecursionBlockStep,
  writeRecursionBreaksStep,
} from "./steps/recursions/recursion-blocks.js";
import { writeRedrawStep } from "./steps/chains/redraws.js";
import { writeRunMovesStep, writeRunsStep } from "./steps/chains/runs.js";
import { auditedGivenScales, writeScalesStep } from "./steps/augmentation/scales.js";
import { writeScreenedStep } from "./steps/parameters/screened.js";
import { writeSegmentsStep } from "./steps/breaks/segments.js";
import { writeSmoothPathStep } from "./steps/paths/smooth-paths.js";
import { writeRefitBreaksStep } from "./steps/breaks/refit-breaks.js";
import { writeSplitMergeStep } from "./steps/chains/split-merge.js";
import { writeStickFilterStep } from "./steps/chains/stick-filter.js";
import { writeOwnSharesStep } from "./steps/weights/own-shares.js";
import { overStayCounts } from "./steps/chains/stay-counts.js";
import { writeThroughRecursionStep } from "./steps/recursions/through-recursions.js";
import { writeHoldingTimesStep } from "./steps/weights/tilts.js";
import { writeAmongUsedStep } from "./steps/chains/unused-regimes.js";
import { writeCountStep, writeWeightsStep } from "./steps/weights/weights.js";
import type { Unit } from "./unit.js";

type AxisOf = (dimension: Dimension) => string;

/** The other draws are fresh, so that a spread forgets its past as fast as a mean does. */
const RELAXED_SHARE = 0.8;

const VERBS: Partial<Record<Step["kind"], string>> = {
  count: "update",
  slice: "slice",
  hamiltonian: "move",
  partition: "move",
  "recursion block": "move",
  "recursion breaks": "move breaks of",
  "break moves": "move breaks of",
  "local breaks": "move breaks of",
  "label swaps": "swap labels of",
  "refit breaks": "refit breaks of",
  "level shift": "shift",
  "held quantiles": "carry",
  rounds: "refine",
  "split-merge": "split or merge",
  reject: "add",
  "drop rejected": "drop",
};

function nameOf(unit: Unit, step: Step): string {
  const subjects = step.kind === "rounds" ? step.subjects.slice(-1) : step.subjects;
  return unit.named(step, "step", () => unit.names.claim(VERBS[step.kind] ?? "draw", ...subjects));
}

function writeRounds(code: Code, { steps, times }: RoundsStep): void {
  const calls = (): void => steps.forEach((step) => code.line(`${nameOf(code.unit, step)}();`));
  code.line("context.relaxing = true;");
  code.block(`for (let round = 0; round < ${times}; round++)`, calls);
  code.line("context.relaxing = false;");
}

function innerSteps(step: Step): Step[] {
  if (step.kind === "split-merge" || step.kind === "refit breaks") return step.updates;
  if (step.kind === "held predictor") return [step.filter];
  return step.kind === "rounds" || step.kind === "among used" ? step.steps : [];
}

function writeStep(code: Code, step: Step, axisOf: AxisOf): void {
  switch (step.kind) {
    case "normal":
      return new RegressionWriter(code.unit, step).write(code, "draw");
    case "nested":
      return writeNestedStep(code, step);
    case "among used":
      return writeAmongUsedStep(code, step, (inner) => nameOf(code.unit, inner));
    case "scalar":
      return writeScalarStep(code, step);
    case "idle":
      return writeIdleStep(code, step);
    case "scales":
      return writeScalesStep(code, step);
    case "wishart":
      return writeWishartStep(code, step);
    case "count":
      return writeCountStep(code, step);
    case "weights":
      return writeWeightsStep(code, step);
    case "holding times":
    case "tilted weights":
      return writeHoldingTimesStep(code, step);
    case "corrected weights":
      return writeCorrectedWeightsStep(code, step);
    case "slice":
      if (step.gaps) return writeNormalGapsStep(code, step);
      return writeSliceStep(code, overStayCounts(code, withHeldRoots(code, step)));
    case "screened slice":
      return writeScreenedStep(code, step);
    case "hamiltonian":
      return writeHamiltonianStep(code, step);
    case "recursion block":
      return writeRecursionBlockStep(code, step);
    case "recursion breaks":
      return writeRecursionBreaksStep(code, step, axisOf);
    case "enumeration":
      return writeEnumerationStep(code, step);
    case "keyed":
      return writeKeyedStep(code, step);
    case "partition":
      return writePartitionStep(code, step);
    case "chain":
      return writeChainStep(code, step);
    case "varying chain":
      return writeVaryingChainStep(code, step);
    case "stick filter":
      return writeStickFilterStep(code, step);
    case "redraws":
      return writeRedrawStep(code, step);
    case "lagged chain":
      return writeLaggedChainStep(code, step);
    case "surrogate chain":
      return writeSurrogateStep(code, step);
    case "through recursion":
      return writeThroughRecursionStep(code, step);
    case "breaks":
      return writeBreaksStep(code, step);
    case "allocation":
      return writeAllocationStep(code, step);
    case "local breaks":
      return writeLocalBreaksStep(code, step, axisOf);
    case "break moves":
      return writeBreakMovesStep(code, step, axisOf);
    case "collapsed allocation":
      return writeCollapsedAllocationStep(code, step, axisOf);
    case "grouped allocation":
      return writeGroupedAllocationStep(code, step, axisOf);
    case "segments":
      return writeSegmentsStep(code, step, axisOf);
    case "runs":
      return writeRunsStep(code, step, axisOf);
    case "own shares":
      return writeOwnSharesStep(code, step);
    case "ages":
      return writeAgesStep(code, step);
    case "run moves":
      return writeRunMovesStep(code, step, axisOf);
    case "label swaps":
      return writeLabelSwapStep(code, step, axisOf);
    case "rounds":
      return writeRounds(code, step);
    case "split-merge":
      return writeSplitMergeStep(code, step, axisOf, (inner) => nameOf(code.unit, inner));
    case "refit breaks":
      return writeRefitBreaksStep(code, step, axisOf, (inner) => nameOf(code.unit, inner));
    case "log variance":
      return writeLogVarianceStep(code, step);
    case "level shift":
      return writeLevelShiftStep(code, step);
    case "held predictor":
      return writeHeldPredictorStep(code, step, nameOf(code.unit, step.filter));
    case "particle":
      return writeParticleStep(code, step);
    case "gaussian paths":
    case "indicators":
    case "path marginal":
    case "laplace":
    case "transport":
      return writeSmoothPathStep(code, step);
    case "truncated":
      return writeTruncatedStep(code, step);
    case "interval gaps":
      return writeGapsStep(code, step);
    case "held quantiles":
      return writeHeldQuantilesStep(code, step);
    case "selection":
      return writeSelectionStep(code, step);
    case "missing":
    case "unrounded":
      return writeSeriesStep(code, step);
    case "reject":
    case "drop rejected":
      return writeRejectedStep(code, step);
  }
}

/** Writes `sweep` and one function for each of its steps, and returns their names in its order. */
export function addSweepFunction(unit: Unit, axisOf: AxisOf): string[] {
  const { steps } = unit.plan;
  unit.addFunction({ name: "sweep", doc: "One pass of the sampler." }, (code) => {
    for (const step of steps) code.line(`// ${summaryOf(step)}\n${nameOf(unit, step)}();`);
  });
  for (const step of new Set([...steps, ...steps.flatMap(innerSteps)])) {
    // A step that draws missing cells would outdate the tables at every move.
    unit.tables.using(step.writes.some(({ role }) => role === "data") ? "none" : "all", () =>
      unit.addFunction({ name: nameOf(unit, step), doc: summaryOf(step) }, (code) => {
        if (step.isRelaxed) code.line(`context.relaxing = random.uniform() < ${RELAXED_SHARE};`);
        writeStep(code, step, axisOf);
        // Which tuples were tried and left depends on the old state, so their elements must go.
        if (feedsKey(unit.graph, step.writes)) code.line("store.prune();");
        if (step.isRelaxed) code.line("context.relaxing = false;");
      }),
    );
  }
  return steps.map((step) =>
    step.given ? auditedGivenScales(unit, step.given, nameOf(unit, step)) : nameOf(unit, step),
  );
}
