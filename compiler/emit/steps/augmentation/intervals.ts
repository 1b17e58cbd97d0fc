import { boundsAt, isGap } from "../../../analyse/interval-lines.js";
import { scalarArgs } from "../../../distributions/family.js";
import type { HeldQuantilesStep, Jumps } from "../../../plan/rules/augmentation/held-quantiles.js";
import type {
  GapsStep,
  IntervalLatent,
  Pull,
  TruncatedStep,
} from "../../../plan/rules/augmentation/intervals.js";
import {
  TRUE,
  all,
  any,
  at,
  call,
  equal,
  multiply,
  read,
  reduce,
  total,
} from "../../../term/algebra.js";
import {
  type Binder,
  type Term,
  type Variable,
  bindersFor,
  newBinder,
} from "../../../term/term.js";
import { elementOf, substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { recordGaps } from "../../intervals.js";
import { denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { callRefresh } from "../../recursions.js";
import { addUp } from "../../sums.js";
import { transfer } from "../generic.js";

/** Each costs a pass over the rows. They are shared among the elements. */
const JUMPS_A_SWEEP = 24;

function boundsOf({ lines, loose }: IntervalLatent, element: readonly Term[]): Term[] {
  const { low, high } = boundsAt(lines, element, (line) => loose.includes(line));
  return [low, high];
}

/** What a line adds to the element's precision, and to the slope of minus its log density. */
function addendsOf({ deviation, slope, precision }: Pull): Term[] {
  const [i] = deviation.binders;
  if (!i) return [slope, deviation.body].map((term) => multiply(multiply(precision, slope), term));
  const j = newBinder(i.dimension, "j");
  const weighted = multiply(call("entry", precision, at(i), at(j)), slope);
  return [slope, deviation.body].map((body) =>
    reduce("sum", [i, j], multiply(weighted, elementOf({ binders: [i], body }, [at(j)]))),
  );
}

export function writeTruncatedStep(code: Code, step: TruncatedStep): void {
  const { latent, element, pulls, passes } = step;
  const { variable } = latent;
  const indices = element.map(at);
  const kernel = code.unit.kernel(
    [variable.name, "within"],
    "TruncatedNormal",
    "context",
    quoted(variable.name),
  );
  const drawOne = (): void => {
    const sums = ["precision", "gradient"].map((name) => code.variable(name, "0"));
    for (const pull of pulls) {
      code.loop(pull, () => {
        const addends = addendsOf(pull);
        code.share(addends);
        sums.forEach((sum, which) => code.line(`${sum} += ${code.number(addends[which])};`));
      });
    }
    const args = code.list(read(variable, indices), ...boundsOf(latent, indices));
    code.assign(variable, indices, `${kernel}.draw(${args}, ${sums.join(", ")})`);
  };
  const pass = (): void => code.each(element, drawOne, [variable]);
  if (passes === 1) pass();
  else {
    const counter = code.variable("passes", String(passes));
    code.block(`while (${counter}-- > 0)`, pass, [variable]);
  }
  recordGaps(code, latent.loose);
}

function membersOf(
  variables: readonly Variable[],
  binders: Binder[] = [],
): Parameters<typeof transfer>[1] {
  const members = variables.map((variable) => ({ variable, range: variable.range }));
  return { members, element: { binders, guard: TRUE } };
}

export function writeGapsStep(code: Code, step: GapsStep): void {
  const { unit } = code;
  const { subjects, variable, lines, row, density, refreshes } = step;
  const name = unit.names.claim("logDensityOf", ...subjects);
  const slice = unit.kernel([...subjects, "slice"], "Slice", "context", quoted(subjects[0]), name);
  const moved = membersOf([variable], [row]);
  const doc = `Sets ${variable.name} and the missing cells of one row, and returns their conditional log density.`;
  unit.addFunction({ name, doc, returns: "number" }, (inner) => {
    inner.bind(row, `${slice}.element[0]`);
    transfer(inner, moved, slice, "take");
    recordGaps(inner, lines, row);
    callRefresh(inner, refreshes);
    inner.line(`return ${addUp(inner, density)};`);
  });
  const hasGap = lines.map((line) => {
    const [own, ...others] = line.factor.binders;
    return reduce("max", others, substitute(all(line.factor.guard, isGap(line)), [own], [at(row)]));
  });
  const update = (): void => {
    code.line(`${slice}.element[0] = ${code.number(at(row))};`);
    transfer(code, moved, slice, "put");
    code.line(`${slice}.update();`);
  };
  code.loop({ binders: [row], guard: any(...hasGap) }, update, "anything");
}

/** Visits the rows in order, with the interval, mean and standard deviation of each. */
function eachRow(
  code: Code,
  { latent, priors }: HeldQuantilesStep,
  write: (row: Term, args: string) => void,
): void {
  const [row] = bindersFor(latent.variable.axes);
  const writeLines = (): void => {
    for (const prior of priors) {
      const here = (term: Term): Term => substitute(term, prior.binders, [at(row)]);
      const moments = (prior.family.runtimeArgs?.(scalarArgs(prior)) ?? []).map(here);
      code.when(here(prior.guard), () =>
        write(at(row), code.list(at(row), ...boundsOf(latent, [at(row)]), ...moments)),
      );
    }
  };
  code.each([row], writeLines, [latent.variable]);
}

function writeRescaling(code: Code, members: readonly Variable[], ratio: string): void {
  for (const member of members) {
    const binders = bindersFor(member.axes);
    code.each(binders, () => code.assign(member, binders.map(at), ratio, "*="), [member]);
  }
}

function writeSlice(
  code: Code,
  { members, isRescaling }: HeldQuantilesStep,
  held: string,
  slice: string,
): void {
  if (isRescaling) code.line(`${slice}.put(${held}.startScale(), -Infinity, Infinity);`);
  else transfer(code, membersOf(members), slice, "put");
  code.line(`${slice}.update();`);
}

/** Sets the members to the slice's point, and returns the log Jacobian that the slice does not count. */
function writePoint(
  code: Code,
  { members, isRescaling }: HeldQuantilesStep,
  held: string,
  slice: string,
): string {
  if (!isRescaling) {
    transfer(code, membersOf(members), slice, "take");
    return "0";
  }
  const logScale = code.constant("logScale", `${slice}.take(-Infinity, Infinity)`);
  writeRescaling(code, members, code.constant("ratio", `${held}.rescaleTo(${logScale})`));
  return `${logScale} * (${code.number(total(members.map(({ axes }) => denseSize(axes))))})`;
}

function writeJumps(code: Code, jumps: Jumps, logDensity: string): void {
  const { variable, element, low, values, negated } = jumps;
  const indices = element.map(at);
  const current = code.variable("current", `${logDensity}()`);
  code.wrote("anything");
  const negate = (sign: string): void => {
    if (!negated?.owner) return;
    const { binders, guard, owner, coefficient } = negated;
    const isOwn = owner.args.map((index, axis) => equal(index, indices[axis]));
    code.loop(
      { binders, guard: all(guard, ...isOwn) },
      () => code.assign(coefficient.variable, coefficient.args, sign, "*="),
      [coefficient.variable],
    );
  };
  const jump = (): void => {
    const before = code.constant("before", code.number(read(variable, indices)));
    const sign = negated ? code.constant("sign", "random.uniform() < 0.5 ? -1 : 1") : "1";
    const other = `(${before} - (${low}) + 1 + random.integer(${values - 1})) % ${values}`;
    code.assign(variable, indices, `${low} + (${other})`);
    negate(sign);
    const proposed = code.constant("proposed", `${logDensity}()`);
    code.wrote("anything");
    code.block(`if (Math.log(random.uniform()) < ${proposed} - ${current})`, () =>
      code.line(`${current} = ${proposed};`),
    );
    code.block("else", () => {
      code.assign(variable, indices, before);
      negate(sign);
    });
  };
  const jumpOne = (): void => {
    const share = `Math.ceil(${JUMPS_A_SWEEP} / (${code.number(denseSize(variable.axes))}))`;
    const tries = code.variable("tries", `Math.min(${Math.floor(values / 2)}, ${share})`);
    code.block(`while (${tries}-- > 0)`, jump, "anything");
  };
  code.each(element, jumpOne, "anything");
}

export function writeHeldQuantilesStep(code: Code, step: HeldQuantilesStep): void {
  const { unit } = code;
  const { subjects, latent, jumps } = step;
  const { variable, isLeaf } = latent;
  const name = unit.names.claim("logDensityAtQuantiles", ...subjects);
  const held = unit.kernel([variable.name, "quantiles"], "HeldQuantiles", "rowCount");
  const label = quoted(subjects.join(", "));
  const slice = jumps ? "" : unit.kernel([...subjects, "slice"], "Slice", "context", label, name);
  const place = (where: Code): void =>
    eachRow(where, step, (row, args) => where.assign(variable, [row], `${held}.place(${args})`));

  const doc = `The log density of ${subjects.join(", ")}${slice && ", set to the slice's point,"} given the quantiles of ${variable.name}.`;
  unit.addFunction({ name, doc, returns: "number" }, (inner) => {
    const start = jumps ? "0" : writePoint(inner, step, held, slice);
    inner.line(`${held}.restart();`);
    if (isLeaf) eachRow(inner, step, (_, args) => inner.line(`${held}.weigh(${args});`));
    else place(inner);
    inner.line(`return ${held}.logMass() + ${addUp(inner, step.density, start)};`);
  });

  eachRow(code, step, (row, args) =>
    code.line(`if (!${held}.hold(${code.number(read(variable, [row]))}, ${args})) return;`),
  );
  if (jumps) writeJumps(code, jumps, name);
  else writeSlice(code, step, held, slice);
  code.wrote("anything");
  // A slice ends by evaluating the point that it keeps, but the last jump may have been refused.
  if (isLeaf || jumps) place(code);
  recordGaps(code, latent.loose);
}
