import { squareFormOf } from "../../../analyse/squares.js";
import type {
  AllocationStep,
  BreaksStep,
  ChainStep,
  LabelStep,
  VaryingChainStep,
} from "../../../plan/step.js";
import {
  ONE,
  add,
  any,
  at,
  call,
  choose,
  local,
  log,
  number,
  read,
  reduce,
  sizeOf,
} from "../../../term/algebra.js";
import type { Binder, Dimension, Term } from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { sumOf } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { writeSquares } from "../parameters/squares.js";
import { scoreOf } from "./vector-scores.js";

/** Moves likelier than this are filtered exactly, and only the tail is sliced. */
export const SLICE_CAP = 0.02;

function filterOf(
  unit: Unit,
  { variable }: LabelStep,
  kind: "ChainFilter" | "VaryingChainFilter" | "BreakFilter" | "BeamFilter",
  ...cap: string[]
): string {
  return unit.kernel(
    [variable.name, "filter"],
    kind,
    "context",
    "store.rows",
    quoted(variable.name),
    ...cap,
  );
}

/** Fills one of a kernel's tables, whose axes are these binders. */
function fill(
  code: Code,
  kernel: string,
  table: string,
  binders: readonly Binder[],
  value: Term,
): string {
  const name = code.constant(table, `${kernel}.${table}`);
  const offset = denseOffset(
    binders.map(({ dimension }) => dimension),
    binders.map(at),
  );
  code.each(binders, () => code.line(`${name}[${code.number(offset)}] = ${code.number(value)};`));
  return name;
}

export function prepare(code: Code, kernel: string, ...dimensions: Dimension[]): void {
  code.line(`${kernel}.prepare(${code.list(...dimensions.map(sizeOf))});`);
}

type Transitions = Pick<ChainStep, "variable" | "state" | "previous" | "initial" | "transition">;

export function fillTransitions(
  code: Code,
  filter: string,
  { state, previous, initial, transition }: Transitions,
): void {
  fill(code, filter, "initial", [state], initial);
  fill(code, filter, "transition", [previous, state], transition);
}

function sample(
  code: Code,
  filter: string,
  { variable, state }: LabelStep,
  ...more: string[]
): void {
  code.line(`${filter}.sample(${[code.unit.identifier(variable), ...more].join(", ")});`);
  if (state.dimension.kind === "unbounded") code.line("store.prune();");
}

/** Draws a beam's slices, makes every state that they leave open, and fills in the transitions. */
export function writeSlices(code: Code, beam: string, step: Transitions): void {
  const { unit } = code;
  const { variable, state, previous } = step;
  const signature = {
    name: unit.names.claim("fillTransitionsOf", variable.name),
    doc: "Hands the beam the states that exist.",
  };
  const fillBeam = unit.addFunction(signature, (inner) => {
    prepare(inner, beam, state.dimension);
    fillTransitions(inner, beam, step);
  });
  const restOf = (weight: Term): Term => substitute(weight, [state], [sizeOf(state.dimension)]);
  code.line(`${fillBeam}();`);
  code.line(`${beam}.drawSlices(${unit.identifier(variable)});`);
  code.line(
    "// No state that is still unmade can be reached once every leftover mass is below the slices.",
  );
  code.growWhile(
    any(
      call(">", restOf(step.initial), local(`${beam}.smallestInitialSlice`)),
      call(">", reduce("max", [previous], restOf(step.transition)), local(`${beam}.smallestSlice`)),
    ),
    growFunctionName(unit, state.dimension),
  );
  code.line(`${fillBeam}();`);
}

function writeBeam(code: Code, step: ChainStep): void {
  const { site: row, state } = step;
  const beam = filterOf(code.unit, step, "BeamFilter", String(step.isCapped ? SLICE_CAP : 1));
  writeSlices(code, beam, step);
  code.line(`${beam}.findReachable();`);
  const [starts, rows, score] = ["cellStart", "cellRow", "score"].map((table) =>
    code.constant(table, `${beam}.${table}`),
  );
  const value = scoreOf(code, step);
  code.each([state], () => {
    const k = code.number(at(state));
    const cell = code.variable("cell", `${starts}[${k}]`);
    const end = code.constant("end", `${starts}[${k} + 1]`);
    code.block(
      `for (; ${cell} < ${end}; ${cell}++)`,
      () => {
        code.bind(row, `${rows}[${cell}]`);
        code.line(`${score}[${cell}] = ${code.number(value)};`);
      },
      [],
    );
  });
  sample(code, beam, step);
}

export function writeChainStep(code: Code, step: ChainStep): void {
  if (step.state.dimension.kind === "unbounded" && !step.keepsOccupied)
    return writeBeam(code, step);
  const filter = filterOf(code.unit, step, "ChainFilter");
  const { state, site: row, scores } = step;
  const squares = squareFormOf(scores, state, row);
  const products = squares ? [number(squares.gap.length)] : [];
  code.line(`${filter}.prepare(${code.list(sizeOf(state.dimension), ...products)});`);
  fillTransitions(code, filter, step);
  if (squares) writeSquares(code, filter, squares, state, row);
  else fill(code, filter, "score", [state, row], scoreOf(code, step));
  const path = code.unit.identifier(step.variable);
  if (step.keepsOccupied) code.line(`${filter}.keepOccupied(${path});`);
  code.line(`${filter}.sample(${path});`);
}

/** Fills a table over the rows after each sequence's first, where the previous row exists. */
function fillMoves(
  code: Code,
  filter: string,
  table: string,
  binders: Binder[],
  row: Binder,
  value: Term,
  guard: Term = ONE,
): void {
  const name = code.constant(table, `${filter}.${table}`);
  const offset = denseOffset(
    binders.map(({ dimension }) => dimension),
    binders.map(at),
  );
  const isLater = call("!=", call("place", at(row)), number(code.unit.graph.lagRows));
  code.loop({ binders, guard: call("and", guard, isLater) }, () =>
    code.line(`${name}[${code.number(offset)}] = ${code.number(value)};`),
  );
}

export function writeVaryingChainStep(code: Code, step: VaryingChainStep): void {
  const { site: row, state, previous } = step;
  const filter = filterOf(code.unit, step, "VaryingChainFilter");
  prepare(code, filter, state.dimension);
  fill(code, filter, "score", [state, row], scoreOf(code, step));
  fillMoves(code, filter, "logTransition", [row, previous, state], row, sumOf(step.moves));
  sample(code, filter, step);
}

export function writeBreaksStep(code: Code, step: BreaksStep): void {
  const { site: row, state } = step;
  const filter = filterOf(code.unit, step, "BreakFilter");
  prepare(code, filter, state.dimension);
  fill(code, filter, "score", [state, row], scoreOf(code, step));
  fillMoves(code, filter, "logStay", [state, row], row, sumOf(step.stays));
  fillMoves(
    code,
    filter,
    "logMove",
    [state, row],
    row,
    sumOf(step.moves),
    call("<", add(at(state), ONE), sizeOf(state.dimension)),
  );
  if (state.dimension.kind === "unbounded")
    code.line(`${filter}.keepLastLabels(${code.unit.identifier(step.variable)});`);
  sample(code, filter, step);
}

/** Slices each site's weight, makes the elements above it, and returns the score within the slice. */
function sliceSites(
  code: Code,
  { variable, site, state }: AllocationStep,
  weight: Term,
  score: Term,
): Term {
  const slices = code.workspace("slices", sizeOf(site.dimension));
  const slice = call("entry", local(slices), at(site));
  const weightOf = (label: Term): Term => substitute(weight, [state], [label]);
  code.each(
    [site],
    () => {
      const capped = call("min", weightOf(read(variable, [at(site)])), number(SLICE_CAP));
      code.line(`${slices}[${code.number(at(site))}] = random.uniform() * ${code.number(capped)};`);
      code.growWhile(
        call(">", weightOf(sizeOf(state.dimension)), slice),
        growFunctionName(code.unit, state.dimension),
      );
    },
    "anything",
  );
  return choose(
    call(">", weight, slice),
    add(log(call("max", weight, number(SLICE_CAP))), score),
    number(-Infinity),
  );
}

export function writeAllocationStep(code: Code, step: AllocationStep): void {
  const { variable, site, state, weight } = step;
  const allocation = code.unit.kernel(
    [variable.name, "allocation"],
    "Allocation",
    "context",
    quoted(variable.name),
  );
  const own = weight ? sliceSites(code, step, weight, sumOf(step.scores)) : sumOf(step.scores);
  prepare(code, allocation, site.dimension, state.dimension);
  const score = fill(code, allocation, "score", [state, site], own);
  for (const { binders, guard, term, site: key } of step.scattered) {
    const offset = denseOffset([state.dimension, site.dimension], [at(state), key]);
    code.loop({ binders: [state, ...binders], guard }, () =>
      code.line(`${score}[${code.number(offset)}] += ${code.number(term)};`),
    );
  }
  sample(code, allocation, step, ...(site.dimension.kind === "rows" ? ["store.rows"] : []));
}
