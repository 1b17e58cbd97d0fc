import type { EnumerationStep, GenericStep, SliceStep } from "../../plan/step.js";
import {
  ONE,
  TRUE,
  ZERO,
  add,
  all,
  at,
  call,
  local,
  log,
  negate,
  number,
  read,
  sizeOf,
} from "../../term/algebra.js";
import {
  type Dimension,
  type Term,
  type Variable,
  bindersFor,
  elementCount,
  newBinder,
} from "../../term/term.js";
import { substitute } from "../../term/traverse.js";
import type { Code } from "../code.js";
import { denseOffset, offsetOf } from "../../graph/layout.js";
import { quoted } from "../names.js";
import { growFunctionName, record } from "../prior-draws.js";
import { callRefresh } from "../recursions.js";
import { addUp } from "../sums.js";
import { densityOf, writeSums } from "./parameters/slice-density.js";
import { wantedGuard } from "./proposals.js";

/** With more elements than this, all share one tuning. */
const MOST_TUNED_APART = 256;

/** Moves each member into the slice's point (`put`) or out of it (`take`). */
export function transfer(
  code: Code,
  step: Pick<SliceStep, "members" | "element" | "isMetropolis">,
  slice: string,
  direction: "put" | "take",
): void {
  const { unit } = code;
  const element = step.element.binders.map(at);
  for (const { variable, range } of step.members) {
    const inner = variable.axes.slice(element.length);
    const array = unit.identifier(variable);
    if (variable.domain === "matrix" || variable.domain === "weights") {
      const isMatrix = variable.domain === "matrix";
      const arrays = isMatrix
        ? [array]
        : [...(direction === "take" ? [array] : []), unit.logIdentifier(variable)];
      const place = code.list(offsetOf(variable, element), sizeOf(inner[0]));
      code.line(
        `${slice}.${direction}${isMatrix ? "Matrix" : "Weights"}(${arrays.join(", ")}, ${place});`,
      );
      if (direction === "take") code.wrote(variable);
      continue;
    }
    const binders = bindersFor(inner);
    const indices = [...element, ...binders.map(at)];
    const bounds = code.list(number(range.low), number(range.high));
    code.each(binders, () => {
      const isWhole = variable.domain === "integer";
      if (direction === "take")
        return code.assign(
          variable,
          indices,
          isWhole ? `${slice}.takeInteger()` : `${slice}.take(${bounds})`,
        );
      const value = code.number(read(variable, indices));
      if (!isWhole) code.line(`${slice}.put(${value}, ${bounds});`);
      else if (step.isMetropolis) code.line(`${slice}.putBetween(${value}, ${bounds});`);
      else code.line(`${slice}.putInteger(${value}, random.uniform());`);
    }, [variable]);
  }
}

function afterChange(code: Code, { series, element, refreshes }: GenericStep): void {
  if (series) record(code, series, element.binders.map(at));
  callRefresh(code, refreshes);
}

export function skipIfComplete(code: Code, series: Variable): void {
  code.line(`if (${code.unit.missingIdentifier(series)}.count === 0) return;`);
}

export function writeSliceStep(code: Code, step: SliceStep): void {
  const { unit } = code;
  const { subjects, element } = step;
  const density = unit.names.claim("logDensityOf", ...subjects);
  const slice = unit.kernel(
    [...subjects, step.isMetropolis ? "walk" : "slice"],
    step.isMetropolis ? "Metropolis" : "Slice",
    "context",
    quoted(subjects.join(", ")),
    density,
  );
  const doc = `Sets ${subjects.join(", ")} to the slice's point, and returns the conditional log density there.`;
  unit.addFunction({ name: density, doc, returns: "number" }, (inner) => {
    element.binders.forEach((binder, axis) => inner.bind(binder, `${slice}.element[${axis}]`));
    transfer(inner, step, slice, "take");
    afterChange(inner, step);
    inner.line(`return ${densityOf(inner, step)};`);
  });

  if (step.series) skipIfComplete(code, step.series.variable);
  const dimensions = element.binders.map(({ dimension }) => dimension);
  const count = elementCount(dimensions, Infinity);
  const tuning =
    count > 1 && count <= MOST_TUNED_APART
      ? [denseOffset(dimensions, element.binders.map(at))]
      : [];
  code.loop(
    { ...element, guard: all(wantedGuard(unit, step, element.binders), element.guard) },
    () => {
      element.binders.forEach((binder, axis) =>
        code.line(`${slice}.element[${axis}] = ${code.number(at(binder))};`),
      );
      writeSums(code, step);
      transfer(code, step, slice, "put");
      code.line(`${slice}.update(${code.list(...tuning)});`);
    },
    "anything",
  );
}

/** Makes every element that the label could move to, and returns the test that a candidate must pass. */
function reachCandidates(
  code: Code,
  { unbounded, members, element }: EnumerationStep,
): (label: Term) => { guard: Term; start: Term } {
  if (!unbounded) return () => ({ guard: TRUE, start: ZERO });
  const { set, label, weight, highest } = unbounded;
  const grow = growFunctionName(code.unit, set);
  if (!weight) {
    code.growWhile(call("<=", sizeOf(set), highest as Term), grow);
    return () => ({ guard: TRUE, start: ZERO });
  }
  const weightOf = (value: Term): Term => substitute(weight, [label], [value]);
  const current = code.number(weightOf(read(members[0].variable, element.binders.map(at))));
  const slice = local(code.constant("slice", `random.uniform() * (${current})`));
  code.growWhile(call(">", weightOf(sizeOf(set)), slice), grow);
  return (value) => ({
    guard: call(">", weightOf(value), slice),
    start: negate(log(weightOf(value))),
  });
}

export function writeEnumerationStep(code: Code, step: EnumerationStep): void {
  const {
    subjects,
    element,
    members: [{ variable, range }],
  } = step;
  const choice = code.unit.kernel(
    [...subjects, "choice"],
    "Enumeration",
    "context",
    quoted(subjects[0]),
  );
  const low = variable.labelsOf ? 0 : Math.ceil(range.low);
  const values: Dimension = variable.labelsOf ?? {
    name: "values",
    kind: "finite",
    declared: false,
    size: add(number(Math.floor(range.high) - low), ONE),
  };
  const candidate = newBinder(values, "candidate");
  const indices = element.binders.map(at);
  const plus = (text: string, by: number): string => (by === 0 ? text : `${text} + ${by}`);

  if (step.series) skipIfComplete(code, step.series.variable);
  code.loop(
    element,
    () => {
      const test = reachCandidates(code, step)(at(candidate));
      const current = code.constant("current", plus(code.number(read(variable, indices)), -low));
      const logWeights = code.constant(
        "logWeights",
        `${choice}.candidates(${code.number(sizeOf(values))})`,
      );
      code.loop(
        { binders: [candidate], guard: test.guard },
        () => {
          code.assign(variable, indices, plus(code.number(at(candidate)), low));
          afterChange(code, step);
          code.line(
            `${logWeights}[${code.number(at(candidate))}] = ${addUp(code, step.density, code.number(test.start))};`,
          );
        },
        [variable, ...step.refreshes],
      );
      code.assign(variable, indices, plus(`${choice}.draw(${current})`, low));
      afterChange(code, step);
    },
    "anything",
  );
  if (step.unbounded) code.line("store.prune();");
}
