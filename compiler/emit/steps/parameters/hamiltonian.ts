import type { Contribution } from "../../../analyse/blanket.js";
import type { HamiltonianStep } from "../../../plan/rules/parameters/hamiltonian.js";
import { adjointsOf } from "../../../term/adjoints.js";
import {
  ONE,
  TRUE,
  ZERO,
  add,
  all,
  any,
  at,
  call,
  conjuncts,
  divide,
  equal,
  local,
  not,
  read,
  sizeOf,
} from "../../../term/algebra.js";
import {
  type Term,
  type Variable,
  bindersFor,
  isBinder,
  isCall,
  newBinder,
} from "../../../term/term.js";
import { elementOf, isClosedBy, replacer, substitute, unchecked } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { objectOf } from "../../row-steps.js";

/** Where a variable's element stands in the block's point. With no variable, the block's size. */
function placeOf(step: HamiltonianStep, variable?: Variable, indices: readonly Term[] = []): Term {
  const skipped = step.element.length;
  const earlier = variable ? step.writes.slice(0, step.writes.indexOf(variable)) : step.writes;
  const start = earlier.map(({ axes }) => denseSize(axes.slice(skipped))).reduce(add, ZERO);
  if (!variable) return start;
  return add(start, denseOffset(variable.axes.slice(skipped), indices.slice(skipped)));
}

/** On a state's own rows its label is the state, which makes its parameters constants of the loop. */
function onOwnRows({ element: [state] }: HamiltonianStep, part: Contribution): Contribution {
  const test = conjuncts(part.guard).find(
    (one) => state && isCall(one, "==") && one.args.some((side) => isBinder(side, state)),
  );
  const label = test?.args.find((side) => !isBinder(side, state));
  return label ? { ...part, term: replacer([label], [at(state)])(part.term) } : part;
}

/** Adds `seed` times the term's gradient in the block to `out`. */
function writeGradient(
  code: Code,
  step: HamiltonianStep,
  term: Term,
  seed: Term,
  out: string,
): void {
  const adjoints = adjointsOf(term, seed, step.writes);
  code.share(adjoints.map(({ slope }) => slope));
  for (const { part, slope } of adjoints) {
    if (part.kind === "read") {
      const isOwn = step.element.map((state) => equal(unchecked(part.args[0]), at(state)));
      code.when(all(...isOwn), () => {
        const place = code.number(placeOf(step, part.variable, part.args));
        // One row's 0 * inf, as under a power of 0, would otherwise stop every trajectory.
        code.line(`${out}[${place}] += (${code.number(slope)}) || 0;`);
      });
      continue;
    }
    const named = local(code.constant("slope", code.number(slope)));
    if (part.kind === "reduce") {
      const binders = part.bound.map(({ dimension, name }) => newBinder(dimension, name));
      const body = substitute(part.args[0], part.bound, binders.map(at));
      code.each(binders, () => writeGradient(code, step, body, named, out));
      continue;
    }
    const [condition, ...branches] = part.args;
    branches.forEach((branch, isElse) => {
      if (adjointsOf(branch, named, step.writes).length === 0) return;
      code.when(isElse ? not(condition) : condition, () =>
        writeGradient(code, step, branch, named, out),
      );
    });
  }
}

/** Visits each number of the block in hand. */
function eachNumber(
  code: Code,
  step: HamiltonianStep,
  writes: readonly Variable[],
  write: (variable: Variable, indices: Term[], place: string) => void,
): void {
  for (const variable of step.writes) {
    const binders = bindersFor(variable.axes.slice(step.element.length));
    const indices = [...step.element, ...binders].map(at);
    code.each(
      binders,
      () => write(variable, indices, code.number(placeOf(step, variable, indices))),
      writes,
    );
  }
}

function priorAt(step: HamiltonianStep, variable: Variable, indices: Term[]): [Term, Term] {
  const { binders, args } = step.priors[step.writes.indexOf(variable)];
  const argument = (name: string): Term => {
    const inner = indices.slice(binders.length, binders.length + args[name].binders.length);
    return substitute(elementOf(args[name], inner), binders, indices.slice(0, binders.length));
  };
  if (args.sd) return [argument("mean"), argument("sd")];
  const variance = args.var ? argument("var") : divide(ONE, argument("precision"));
  return [argument("mean"), call("sqrt", variance)];
}

export function writeHamiltonianStep(code: Code, step: HamiltonianStep): void {
  const { unit } = code;
  const { subjects, element, writes } = step;
  const likelihood = step.likelihood.map((part) => onOwnRows(step, part));
  const taken: string[] = [];
  for (const hint of ["element", "values", "means", "sds", "list", "from", "to", "entry", "row"])
    taken.push(unit.names.local(hint, (name) => taken.includes(name)));
  const [state, values, means, sds, list, from, to, entry, row] = taken;
  const callback = (
    verb: string,
    doc: string,
    parameters: Record<string, string>,
    write: (inner: Code) => void,
    returns?: string,
  ): string => {
    const name = unit.names.claim(verb, subjects[0], "block");
    const signature = { name, doc, parameters: { [state]: "number", ...parameters }, returns };
    return unit.addFunction(signature, (inner) => {
      for (const binder of element) inner.bindToName(binder, state);
      write(inner);
    });
  };
  const stretch = { [list]: "Int32Array", [from]: "number", [to]: "number" };
  const overRows = (inner: Code, write: (term: Term) => void): void => {
    const site = newBinder(unit.graph.rows, row);
    const body = (): void => {
      inner.bind(site, `${list}[${entry}]`);
      for (const { binders, guard, term } of likelihood) {
        const placed = (one: Term): Term => substitute(one, [binders[0]], [at(site)]);
        inner.loop({ binders: binders.slice(1), guard: placed(guard) }, () => write(placed(term)));
      }
    };
    inner.block(`for (let ${entry} = ${from}; ${entry} < ${to}; ${entry}++)`, body, []);
  };

  const arrays = { [values]: "Float64Array", [means]: "Float64Array", [sds]: "Float64Array" };
  const block = objectOf({
    get: callback("get", "Copies out one block and its prior.", arrays, (inner) =>
      eachNumber(inner, step, [], (variable, indices, place) => {
        const terms = [read(variable, indices), ...priorAt(step, variable, indices)];
        [values, means, sds].forEach((array, at) =>
          inner.line(`${array}[${place}] = ${inner.number(terms[at])};`),
        );
      }),
    ),
    set: callback("set", "Sets one block.", { [values]: "Float64Array" }, (inner) =>
      eachNumber(inner, step, writes, (variable, indices, place) =>
        inner.assign(variable, indices, `${values}[${place}]`),
      ),
    ),
    listRows: callback(
      "list rows of",
      "Lists the rows that may read one block, and returns their number.",
      { [list]: "Int32Array" },
      (inner) => {
        const site = newBinder(unit.graph.rows, row);
        const tests = step.likelihood.map(({ binders: [own], guard }) => {
          const parts = conjuncts(guard);
          const open = parts.findIndex((part) => !isClosedBy(part, [own, ...element]));
          const known = all(TRUE, ...(open < 0 ? parts : parts.slice(0, open)));
          return substitute(known, [own], [at(site)]);
        });
        const count = inner.variable("count", "0");
        inner.loop({ binders: [site], guard: any(...tests) }, () =>
          inner.line(`${list}[${count}++] = ${inner.number(at(site))};`),
        );
        inner.line(`return ${count};`);
      },
      "number",
    ),
    logLikelihood: callback(
      "log likelihood of",
      "Of some listed rows.",
      stretch,
      (inner) => {
        const total = inner.variable("total", "0");
        overRows(inner, (term) => inner.line(`${total} += ${inner.number(term)};`));
        inner.line(`return ${total};`);
      },
      "number",
    ),
    addGradient: callback(
      "add gradient of",
      "Adds the gradient of that.",
      { ...stretch, [values]: "Float64Array" },
      (inner) => overRows(inner, (term) => writeGradient(inner, step, term, ONE, values)),
    ),
  });
  const kernel = unit.kernel(
    [subjects[0], "block"],
    "HamiltonianBlocks",
    "context",
    quoted(subjects.join(", ")),
    code.number(element.length > 0 ? sizeOf(element[0].dimension) : ONE),
    code.number(placeOf(step)),
    "store.rows.count",
    block,
  );
  code.line(`${kernel}.update();`);
}
