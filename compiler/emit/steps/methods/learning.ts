import { listOf } from "../../../messages/index.js";
import { rowBinderOf } from "../../../graph/graph.js";
import { Refusal } from "../../../plan/planning.js";
import type { Learning } from "../../../plan/rules/methods/learning.js";
import type { CountStep, Step } from "../../../plan/step.js";
import {
  ONE,
  ZERO,
  add,
  at,
  choose,
  equal,
  local,
  multiply,
  sizeOf,
} from "../../../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Term,
  type Variable,
  bindersFor,
  isNumber,
  newBinder,
  slotsOf,
} from "../../../term/term.js";
import { elementOf, mentions } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { objectOf } from "../../row-steps.js";
import { domainCheckCalls } from "../../transforms.js";
import type { Signature, Unit } from "../../unit.js";
import { declareGroup } from "../mixtures/collapsed.js";
import { writeScalarStep } from "../parameters/conjugate.js";
import { RegressionWriter } from "../parameters/normal.js";
import { writeCountStep, writeWeightsStep } from "../weights/weights.js";

/** Writes the functions of the runtime's `LearningProgram`. */
class LearningWriter {
  private readonly set: Dimension;

  /** `stepNames` are the functions of the plan's steps, in their order. */
  constructor(
    private readonly unit: Unit,
    private readonly learning: Learning,
    private readonly stepNames: readonly string[],
  ) {
    this.set = learning.variable.labelsOf as Dimension;
  }

  program(): string {
    const { unit, set } = this;
    const { variable, carried, groups } = this.learning;
    const declared = groups.map((group) => declareGroup(unit, variable, group));
    const tabulate = [...domainCheckCalls(unit), ...declared.map(({ fill }) => `${fill}();`)];
    return objectOf({
      variable: quoted(variable.name),
      carried: `[${carried.map(({ name }) => quoted(name)).join(", ")}]`,
      groups: `[${declared.map(({ kernel }) => kernel).join(", ")}]`,
      tabulate: `() => { ${tabulate.join(" ")} }`,
      logCarrier: this.logCarrier(),
      start: this.start(),
      masses: this.masses(),
      refresh: this.refresh(),
      complete: this.complete(),
      grow: set.twin && growFunctionName(unit, set),
    });
  }

  /** The same as `addFunction`, with names that hide nothing. `write` gets those of the parameters. */
  private define(
    { name, parameters = {}, ...rest }: Signature,
    write: (code: Code, ...parameters: string[]) => void,
  ): string {
    const { names } = this.unit;
    const claimed = names.claim(name);
    const own: Record<string, string> = {};
    for (const [hint, type] of Object.entries(parameters))
      own[names.local(hint, (taken) => Object.hasOwn(own, taken))] = type;
    return this.unit.addFunction({ ...rest, name: claimed, parameters: own }, (code) =>
      write(code, ...Object.keys(own)),
    );
  }

  private logCarrier(): string {
    const carriers = this.learning.carriers.filter(({ term }) => !isNumber(term, 0));
    if (carriers.length === 0) return "() => 0";
    const signature = {
      name: "logCarrier",
      doc: "The part of one row's log density that is the same in every regime.",
      parameters: { [this.unit.graph.rows.name]: "number" },
      returns: "number",
    };
    return this.define(signature, (code, row) => {
      const total = code.variable("total", "0");
      for (const { factor, term } of carriers) {
        const own = rowBinderOf(factor) as Binder;
        code.bindToName(own, row);
        const binders = factor.binders.filter((binder) => binder !== own);
        code.loop({ ...factor, binders }, () => code.line(`${total} += ${code.number(term)};`));
      }
      code.line(`return ${total};`);
    });
  }

  private start(): string | undefined {
    const { start, variable } = this.learning;
    if (!start) return undefined;
    const signature = {
      name: `start of ${variable.name}`,
      doc: `The probabilities of the first ${variable.name} of a sequence.`,
      parameters: { out: "Float64Array" },
    };
    return this.define(signature, (code, out) => {
      const slot = newBinder(slotsOf(this.set), this.set.name);
      code.each([slot], () =>
        code.line(
          `${out}[${code.number(at(slot))}] = ${code.number(elementOf(start, [at(slot)]))};`,
        ),
      );
    });
  }

  private masses(): string {
    const { variable, priors } = this.learning.draw;
    const signature = {
      name: `masses of ${variable.name}`,
      doc: `The prior masses of ${variable.name}, to which a particle adds its counts.`,
      parameters: { from: "number", out: "Float64Array" },
    };
    return this.define(signature, (code, from, out) => {
      for (const { binders, guard, value, args } of priors) {
        const [slot] = value.binders;
        const mass = args.mass
          ? elementOf(args.mass, [at(slot)])
          : choose(equal(at(slot), sizeOf(this.set)), args.concentration.body, ZERO);
        for (const binder of binders) code.bindToName(binder, from);
        code.loop({ binders: [slot], guard }, () =>
          code.line(`${out}[${code.number(at(slot))}] = ${code.number(mass)};`),
        );
      }
    });
  }

  private refresh(): string | undefined {
    const { carried, refreshes, count } = this.learning;
    if (carried.length === 0) return undefined;
    const signature = {
      name: "refreshFromCounts",
      doc: `Draws ${listOf(carried.map(({ name }) => name))} given a particle's counts.`,
      parameters: { moves: "Int32Array", stride: "number", starts: "Int32Array" },
    };
    return this.define(signature, (code, moves, stride, starts) => {
      const binders = bindersFor(count.counts.axes);
      const cell = binders.map(at);
      const offset = cell.reduce((line, label) => add(multiply(line, local(stride, true)), label));
      code.each(
        binders,
        () => code.assign(count.counts, cell, `${moves}[${code.number(offset)}]`),
        [count.counts],
      );
      for (const step of refreshes) {
        if (step.kind === "count") this.recount(code, step, starts);
        else this.call(code, step);
      }
    });
  }

  /** A count step, with the particle's counts of first labels in place of a pass over the rows. */
  private recount(code: Code, step: CountStep, starts: string): void {
    const { variable } = this.learning;
    if (!step.reads.includes(variable)) return this.call(code, step);
    const tallies = step.tallies.filter(
      ({ cell }) => !cell.some((part) => mentions(part, [variable])),
    );
    writeCountStep(code, { ...step, tallies });
    code.wrote(step.counts);
    const label = newBinder(this.set, this.set.name);
    code.each(
      [label],
      () => code.assign(step.counts, [at(label)], `${starts}[${code.number(at(label))}]`, "+="),
      [step.counts],
    );
  }

  private complete(): string {
    const { variable, groups, count, draw } = this.learning;
    const doc = `Draws all that particles integrate out, given ${variable.name}.`;
    return this.define({ name: "completeParticle", doc }, (code) => {
      for (const step of [count, draw, ...groups.flatMap(({ redraws }) => redraws)]) {
        if ("collapses" in step && step.collapses) this.setToUnit(code, step.variable);
        this.call(code, step);
      }
    });
  }

  /** A block's mode is found under its scale's last value. Any valid one gives the same mode. */
  private setToUnit(code: Code, scale: Variable): void {
    const binders = bindersFor(scale.axes);
    const cell = binders.map(at);
    const value = scale.domain === "matrix" ? equal(cell.at(-2) as Term, cell.at(-1) as Term) : ONE;
    code.each(binders, () => code.assign(scale, cell, code.number(value)), [scale]);
  }

  /** An over-relaxed step starts from the last draw, and here there is none, so it is written anew. */
  private call(code: Code, step: Step): void {
    const { unit } = this;
    const signature = {
      name: `draw ${step.subjects.join(" ")} afresh`,
      doc: `Draws ${listOf(step.subjects)} with no regard to the last draw.`,
    };
    const name = step.isRelaxed
      ? this.define(signature, (own) => {
          if (step.kind === "weights") writeWeightsStep(own, step);
          else if (step.kind === "scalar") writeScalarStep(own, step);
          else if (step.kind === "normal") new RegressionWriter(unit, step).write(own, "draw");
          else throw new Error(`A ${step.kind} step is over-relaxed.`);
        })
      : this.stepNames[unit.plan.steps.indexOf(step)];
    code.line(`${name}();`);
    code.wrote("anything");
  }
}

/** The runtime's `LearningProgram`, where the rule applies. */
export function learningProgram(unit: Unit, stepNames: readonly string[]): string | undefined {
  const { learning } = unit.plan;
  if (!learning || learning instanceof Refusal) return undefined;
  return new LearningWriter(unit, learning, stepNames).program();
}
