import { OPERATIONS } from "../../../../runtime/arithmetic/operations.js";
import type { Contribution } from "../../../analyse/blanket.js";
import type { AgesStep } from "../../../plan/rules/chains/ages.js";
import {
  ONE,
  ZERO,
  add,
  at,
  call,
  local,
  multiply,
  sizeOf,
  subtract,
  total,
} from "../../../term/algebra.js";
import { type Binder, type Term, isCall, isNumber, newBinder } from "../../../term/term.js";
import { mayStop, replacer, subterms } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { callRefresh } from "../../recursions.js";
import { sumOf } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { scoreOf } from "./vector-scores.js";

/** A term that is the same on every row, with its binders besides the state and the age. */
interface Tabled {
  term: Term;
  inner: Binder[];
  start: Term;
}

const isArray = (term: Term): boolean =>
  term.kind === "array" || (term.kind === "call" && OPERATIONS[term.operation].result === "array");

/** The largest parts of a term that are worth keeping for each state and age. */
function tabledIn(root: Term, { site, state, age }: AgesStep): { parts: Tabled[]; width: Term } {
  const conditional = new Set(
    subterms(
      subterms([root]).flatMap((term) =>
        term.kind === "if" || isCall(term, "and", "or") ? term.args.slice(1) : [],
      ),
    ).map(({ key }) => key),
  );
  const innerOf = (term: Term): Binder[] =>
    [...term.free].filter((binder) => binder !== state && binder !== age);
  const isTabled = (term: Term): boolean =>
    !term.free.has(site) &&
    !term.integer &&
    !isArray(term) &&
    term.kind !== "read" &&
    term.args.length > 0 &&
    innerOf(term).every(({ dimension }) => dimension.kind === "finite") &&
    // A subscript that may stop the run has to stay under the condition that protects it.
    !(conditional.has(term.key) && mayStop(term));
  let width = ZERO;
  const parts = subterms([root], (term) => !isTabled(term))
    .filter(isTabled)
    .map((term) => {
      const part = { term, inner: innerOf(term), start: width };
      width = add(width, denseSize(part.inner.map(({ dimension }) => dimension)));
      return part;
    });
  return { parts, width };
}

function placeOf({ inner, start }: Tabled, origin: Term): Term {
  const axes = inner.map(({ dimension }) => dimension);
  return add(origin, add(start, denseOffset(axes, inner.map(at))));
}

/** A function of these parameters, of which those with a binder stand for it. */
function addCallback(
  unit: Unit,
  name: string[],
  doc: string,
  parameters: (Binder | [hint: string, type: string])[],
  write: (code: Code, names: string[]) => void,
): string {
  const names: string[] = [];
  const types = parameters.map((one) => {
    const [hint, type] = Array.isArray(one) ? one : [one.name, "number"];
    names.push(unit.names.local(hint, (taken) => names.includes(taken)));
    return [names.at(-1) as string, type];
  });
  const signature = { name: unit.names.claim(...name), doc, parameters: Object.fromEntries(types) };
  return unit.tables.using("none", () =>
    unit.addFunction(signature, (code) => {
      parameters.forEach((one, index) => Array.isArray(one) || code.bindToName(one, names[index]));
      write(code, names);
    }),
  );
}

function declareTable(
  code: Code,
  step: AgesStep,
  role: string,
  parts: Tabled[],
  width: Term,
): string {
  const { unit } = code;
  const { variable, state, age } = step;
  const fill = addCallback(
    unit,
    ["tabulate", role, "of", variable.name],
    "Works out what is the same on every row, for one state and age.",
    [state, age, ["values", "Float64Array"], ["start", "number"]],
    (inner, [, , values, start]) => {
      inner.share(parts.filter((part) => part.inner.length === 0).map(({ term }) => term));
      for (const part of parts) {
        inner.each(part.inner, () => {
          const place = inner.number(placeOf(part, local(start, true)));
          inner.line(`${values}[${place}] = ${inner.number(part.term)};`);
        });
      }
    },
  );
  const sizes = [sizeOf(state.dimension), width].map((size) => code.number(size));
  const table = unit.kernel([variable.name, role, "table"], "AgeTable", ...sizes, fill);
  code.line(`${table}.reset();`);
  return table;
}

/** The filter's entry for a function that adds a term at each age of a state. */
function byAge(code: Code, step: AgesStep, role: string, doc: string, term: Term): string {
  const { variable, site, state, age, target } = step;
  const { parts, width } = tabledIn(term, step);
  const table = parts.length > 0 && declareTable(code, step, role, parts, width);
  const name = addCallback(
    code.unit,
    [role, "by age of", variable.name],
    doc,
    [
      site,
      state,
      ["count", "number"],
      ["ages", "Int32Array"],
      ["sums", "Float64Array"],
      ...(term.free.has(target) ? [target] : []),
    ],
    (inner, [, own, count, ages, sums]) => {
      const known = table ? inner.constant("known", `${table}.upTo(${own}, ${ages}[0])`) : "";
      const origin = (part: Tabled): Term =>
        part.term.free.has(age) ? multiply(subtract(at(age), ONE), width) : ZERO;
      const looked = replacer(
        parts.map((part) => part.term),
        parts.map((part) => call("entry", local(known), placeOf(part, origin(part)))),
      )(term);
      const stay = newBinder({ ...age.dimension, size: local(count, true) }, "stay");
      inner.each([stay], () => {
        const index = inner.number(at(stay));
        if (looked.free.has(age)) inner.bind(age, `${ages}[${index}]`);
        inner.line(`${sums}[${index}] += ${inner.number(looked)};`);
      });
    },
  );
  return `${role}: ${name}`;
}

function jumpsFunction(
  unit: Unit,
  { variable, site, state, target }: AgesStep,
  term: Term,
): string {
  const doc = `The log weights of the moves of ${variable.name}, as far as the age has no say.`;
  const place = denseOffset([target.dimension, state.dimension], [at(target), at(state)]);
  const parameters: Parameters<typeof addCallback>[3] = [site, ["table", "Float64Array"]];
  return addCallback(unit, ["jumps of", variable.name], doc, parameters, (code, [, table]) =>
    code.loop({ binders: [state, target], guard: call("!=", at(state), at(target)) }, () =>
      code.line(`${table}[${code.number(place)}] = ${code.number(term)};`),
    ),
  );
}

/** A vector normal is factorised once for each state if only a state's own mean reads the age. */
function agedScoreOf(code: Code, step: AgesStep, scores: Contribution[]): Term {
  const { age, state } = step;
  const isPlain = ({ guard, term }: Contribution): boolean =>
    !guard.free.has(age) &&
    subterms([term]).every((part) => {
      if (isCall(part, "cholesky")) return !part.free.has(age);
      return part.kind !== "array" || part.free.has(state) || !part.free.has(step.site);
    });
  const plain = scoreOf(code, { ...step, scores: scores.filter(isPlain) });
  return add(plain, sumOf(scores.filter((score) => !isPlain(score))));
}

export function writeAgesStep(code: Code, step: AgesStep): void {
  const { unit } = code;
  const { variable, site, state, age, target, scores, stays, moves, cap } = step;
  const isAged = ({ guard, term }: Contribution): boolean => add(guard, term).free.has(age);
  const aged = agedScoreOf(code, step, scores.filter(isAged));
  const leave = total(moves.filter(({ free }) => free.has(age)));
  const jump = total(moves.filter(({ free }) => !free.has(age)));
  const optional = (role: string, doc: string, term: Term): string[] =>
    isNumber(term, 0) ? [] : [byAge(code, step, role, doc, term)];
  const chain = [
    ...optional("score", "Adds the log density of a row in a state, at each age.", aged),
    byAge(code, step, "stay", "Adds the log weight of staying, at each age.", total(stays)),
    ...optional("leave", "Adds the log weight of leaving, at each age.", leave),
    `jumps: ${jumpsFunction(unit, step, jump)}`,
    `jumpsReadRow: ${jump.free.has(site)}`,
    `leaveReadsTarget: ${leave.free.has(target)}`,
    `cap: ${cap}`,
  ];
  const filter = unit.kernel(
    [variable.name, "filter"],
    "AgeFilter",
    "context",
    "store.rows",
    quoted(variable.name),
    code.number(sizeOf(state.dimension)),
    `{ ${chain.join(", ")} }`,
  );
  const shared = scoreOf(code, { ...step, scores: scores.filter((score) => !isAged(score)) });
  const table = code.constant("score", `${filter}.score`);
  const place = denseOffset([state.dimension, site.dimension], [at(state), at(site)]);
  code.each([state, site], () =>
    code.line(`${table}[${code.number(place)}] = ${code.number(shared)};`),
  );
  code.line(`${filter}.sample(${unit.identifier(variable)});`);
  callRefresh(code, [step.counter]);
}
