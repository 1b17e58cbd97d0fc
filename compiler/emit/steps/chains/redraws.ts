import { isFirstRow, readAt } from "../../../graph/graph.js";
import { plateOfChain } from "../../../plan/rules/chains/redraw-chain.js";
import type { RedrawStep } from "../../../plan/rules/chains/redraws.js";
import {
  ONE,
  ZERO,
  add,
  all,
  at,
  call,
  choose,
  divide,
  equal,
  local,
  multiply,
  not,
  number,
  read,
  reduce,
  sizeOf,
  subtract,
} from "../../../term/algebra.js";
import {
  type Binder,
  type Term,
  type Variable,
  isNumber,
  newBinder,
  slotsOf,
} from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import type { Unit } from "../../unit.js";
import { SLICE_CAP } from "./labels.js";
import { scoreOf } from "./redraw-scores.js";

class RedrawWriter {
  private readonly filter: string;
  private readonly plate: Binder[];
  private readonly isByState: boolean;
  private readonly isFirst: Term;
  private readonly label: Term;
  private readonly totals: Variable[];

  constructor(
    private readonly unit: Unit,
    private readonly step: RedrawStep,
  ) {
    const { chain } = step;
    const { variable, stay, leave, from } = chain;
    this.plate = plateOfChain(chain);
    this.isByState = stay.free.has(from) || leave.free.has(from);
    this.isFirst = isFirstRow(unit.graph, at(chain.row));
    this.label = readAt(variable, chain.site);
    this.totals = step.working.filter((one) => one !== step.jumps);
    const flags = [this.isByState, scoreOf(step).isLog].map(String);
    this.filter = unit.kernel(
      [variable.name, "filter"],
      "RedrawFilter",
      "context",
      "store.rows",
      quoted(variable.name),
      ...flags,
    );
  }

  write(code: Code): void {
    const { step, unit, totals } = this;
    const isUnbounded = step.chain.state.dimension.kind === "unbounded";
    const isSliced = isUnbounded && !step.sticks;
    const tally = totals.length > 0 ? this.tallyFunction() : undefined;
    const jumps = step.weights || isSliced ? this.jumpsFunction() : undefined;
    const slices = isSliced
      ? unit.kernel([step.chain.variable.name, "slices"], "Scratch")
      : undefined;
    const slice = slices && this.sliceFunction(slices);
    const draw = this.drawFunction(slices);
    const eachChain = (calls: (chain: string[]) => (string | undefined)[]): void =>
      code.each(
        this.plate,
        () => {
          const lines = calls(this.plate.map((binder) => code.number(at(binder))));
          for (const line of lines) if (line) code.line(line);
        },
        "anything",
      );
    const calling = (name: string | undefined, ...args: string[]): string | undefined =>
      name && `${name}(${args.join(", ")});`;

    for (const one of totals) code.line(`${unit.identifier(one)}.fill(0);`);
    if (jumps || tally)
      eachChain((chain) => [calling(jumps, ...chain), calling(tally, ...chain, "1")]);
    eachChain((chain) => [
      calling(tally, ...chain, "-1"),
      calling(slice, ...chain),
      calling(draw, ...chain),
      calling(tally, ...chain, "1"),
    ]);
    if (isUnbounded) code.line("store.prune();");
  }

  /** A function of one chain of the plate, and of these further numbers. */
  private ofChain(
    verb: string,
    doc: string,
    more: string[],
    write: (code: Code, more: string[]) => void,
  ): string {
    const { unit, plate } = this;
    const names: string[] = [];
    for (const hint of [...plate.map(({ name }) => name), ...more])
      names.push(unit.names.local(hint, (name) => names.includes(name)));
    const parameters = Object.fromEntries(names.map((name) => [name, "number"]));
    const name = unit.names.claim(verb, this.step.chain.variable.name);
    return unit.addFunction({ name, doc, parameters }, (code) => {
      plate.forEach((binder, axis) => code.bindToName(binder, names[axis]));
      write(code, names.slice(plate.length));
    });
  }

  /** A term in `from` and `state`, at a site where both are the current label. */
  private atLabel(term: Term): Term {
    const { from, state } = this.step.chain;
    return substitute(term, [from, state], [this.label, this.label]);
  }

  private jumpsFunction(): string {
    const { chain, jumps } = this.step;
    const { variable, site, row } = chain;
    const before = read(
      variable,
      site.map((binder) => (binder === row ? subtract(at(row), ONE) : at(binder))),
    );
    const doc = "Draws the rows at which a chain was redrawn, given its labels.";
    return this.ofChain("drawJumpsOf", doc, [], (code) =>
      code.each(
        [row],
        () => {
          code.assign(jumps, site.map(at), "1");
          code.when(
            all(not(this.isFirst), equal(this.label, before), call(">=", before, ZERO)),
            () => {
              const stay = this.atLabel(chain.stay);
              const either = add(stay, this.atLabel(multiply(chain.leave, chain.target)));
              code.block(
                `if (random.uniform() * (${code.number(either)}) < ${code.number(stay)})`,
                () => code.assign(jumps, site.map(at), "0"),
              );
            },
          );
        },
        [jumps],
      ),
    );
  }

  private tallyFunction(): string {
    const { chain, jumps, weights, pairs } = this.step;
    const doc = "Adds a chain to the totals, or with a sign of -1 takes it out.";
    return this.ofChain("tally", doc, ["sign"], (code, [sign]) => {
      const addTo = (totals: Variable, key: readonly Term[], addend: Term): void => {
        if (isNumber(addend, 0)) return;
        const cell = key.map((index) => this.atLabel(index));
        code.assign(totals, cell, code.number(multiply(local(sign), addend)), "+=");
      };
      const write = (): void => {
        if (weights) {
          const hasJumped = equal(readAt(jumps, chain.site), ONE);
          code.when(weights.isStart ? hasJumped : all(not(this.isFirst), hasJumped), () =>
            addTo(weights.arrivals, weights.cell.args, ONE),
          );
        }
        for (const { tallies, statistics } of pairs) {
          for (const tally of tallies) {
            code.loop(
              tally,
              () => {
                addTo(statistics[0], tally.key, tally.first);
                addTo(statistics[1], tally.key, tally.second);
              },
              this.totals,
            );
          }
        }
      };
      code.loop({ binders: [chain.row], guard: call(">=", this.label, ZERO) }, write, this.totals);
    });
  }

  /** A stay has a slice too, so that the slices do not give away where the jumps are. */
  private sliceFunction(slices: string): string {
    const { chain, jumps } = this.step;
    const { row, state, start, target } = chain;
    const weight = choose(this.isFirst, start, target);
    const doc = "Slices the weight of each redraw, and makes the elements that it leaves open.";
    return this.ofChain("slice", doc, [], (code) => {
      const levels = code.constant("slices", `${slices}.take(rowCount)`);
      code.each(
        [row],
        () => {
          const cap = number(SLICE_CAP);
          const height = choose(
            equal(readAt(jumps, chain.site), ONE),
            call("min", this.atLabel(weight), cap),
            cap,
          );
          code.line(
            `${levels}[${code.number(at(row))}] = random.uniform() * (${code.number(height)});`,
          );
          code.growWhile(
            call(
              ">",
              substitute(weight, [state], [sizeOf(state.dimension)]),
              call("entry", local(levels), at(row)),
            ),
            growFunctionName(this.unit, state.dimension),
          );
        },
        "anything",
      );
    });
  }

  /** The weights of a redraw at the first row and at later ones. Collapsed ones are not normalised. */
  private redraws(slices: string | undefined, code: Code): { start: Term; target: Term } {
    const { chain, weights } = this.step;
    if (slices) {
      const levels = local(code.constant("slices", `${slices}.take(rowCount)`));
      const level = call("entry", levels, at(chain.row));
      const within = (weight: Term): Term =>
        choose(call(">", weight, level), call("max", weight, number(SLICE_CAP)), ZERO);
      return { start: within(chain.start), target: within(chain.target) };
    }
    if (!weights) return chain;
    const target = add(read(weights.arrivals, weights.cell.args), weights.mass);
    return { start: weights.isStart ? target : chain.start, target };
  }

  private fill(code: Code, slices: string | undefined): void {
    const { chain, sticks, weights } = this.step;
    const { row, from, state } = chain;
    // A size in a local is not looked up again at each turn of a loop.
    const states = code.constant(
      "states",
      code.number(sizeOf(sticks ? slotsOf(state.dimension) : state.dimension)),
    );
    const label = newBinder(
      { name: "states", kind: "finite", size: local(states, true), declared: false },
      state.name,
    );
    const cell = denseOffset([row.dimension, label.dimension], [at(row), at(label)]);
    code.line(`${this.filter}.prepare(${states});`);
    const [targets, scores, stays, leaves] = ["target", "score", "stay", "leave"].map((table) =>
      code.constant(table, `${this.filter}.${table}`),
    );
    const { start, target } = this.redraws(slices, code);
    const set = (table: string, offset: Term, value: Term): void =>
      code.line(
        `${table}[${code.number(offset)}] = ${code.number(substitute(value, [from, state], [at(label), at(label)]))};`,
      );
    const setByCase = (value: Term): void => {
      if (value.kind !== "if" || value.args[0].free.has(state))
        return code.each([label], () => set(scores, cell, value));
      code.block(`if (${code.condition(value.args[0])})`, () => setByCase(value.args[1]));
      code.block("else", () => setByCase(value.args[2]));
    };
    code.each([row], () => {
      setByCase(scoreOf(this.step).score);
      code.when(this.isFirst, () => code.each([label], () => set(targets, cell, start)));
      code.when(not(this.isFirst), () => {
        code.each([label], () => set(targets, cell, target));
        const other = newBinder(label.dimension, state.name);
        const weight = call("entry", local(targets), substitute(cell, [label], [at(other)]));
        const total = weights ? reduce("sum", [other], weight) : ONE;
        const offset = this.isByState ? cell : at(row);
        code.each(this.isByState ? [label] : [], () => {
          set(stays, offset, chain.stay);
          set(leaves, offset, divide(chain.leave, total));
        });
      });
    });
  }

  private drawFunction(slices: string | undefined): string {
    const { filter, step } = this;
    const { variable, site, row, state } = step.chain;
    const doc = "Draws one chain's labels and jumps, given the other chains.";
    return this.ofChain("drawChainOf", doc, [], (code) => {
      this.fill(code, slices);
      const [path, jumped] = ["path", "jumped"].map((name) =>
        code.constant(name, `${filter}.${name}`),
      );
      if (step.audited)
        code.each([row], () =>
          code.line(`${path}[${code.number(at(row))}] = ${code.number(this.label)};`),
        );
      code.line(`${filter}.sample();`);
      if (step.sticks) {
        const args = [
          this.unit.setIdentifier(state.dimension),
          this.weightFunction(step.sticks),
          this.growFunction(),
        ];
        code.line(`${filter}.nameNewcomers(${args.join(", ")});`);
        code.wrote("anything");
      }
      code.each(
        [row],
        () => {
          code.assign(variable, site.map(at), `${path}[${code.number(at(row))}]`);
          code.assign(step.jumps, site.map(at), `${jumped}[${code.number(at(row))}]`);
        },
        [variable, step.jumps],
      );
    });
  }

  private weightFunction(sticks: Variable): string {
    const { unit } = this;
    const label = unit.names.local("label", () => false);
    const signature = {
      name: unit.names.claim("weightIn", sticks.name),
      doc: `One weight of ${sticks.name}, or after the last the rest.`,
      parameters: { [label]: "number" },
      returns: "number",
    };
    return unit.addFunction(signature, (code) =>
      code.line(`return ${unit.identifier(sticks)}[${label}];`),
    );
  }

  private growFunction(): string {
    const { unit } = this;
    const set = this.step.chain.state.dimension;
    const doc = `Makes an element of ${set.name}. It takes the empty totals of the rest, which get a new slot.`;
    return unit.addFunction({ name: unit.names.claim("open", set.name), doc }, (code) => {
      code.line(`${growFunctionName(unit, set)}();`);
      for (const totals of this.totals) {
        const binders = totals.axes.map((axis) => newBinder(axis));
        const cell = binders.map((binder) =>
          binder.dimension === set.twin ? sizeOf(set) : at(binder),
        );
        const others = binders.filter(({ dimension }) => dimension !== set.twin);
        code.each(others, () => code.assign(totals, cell, "0"), [totals]);
      }
    });
  }
}

export function writeRedrawStep(code: Code, step: RedrawStep): void {
  new RedrawWriter(code.unit, step).write(code);
}

/** Starts a collapsed panel by adding its chains one by one. `names` are those of the sweep's steps. */
export function oneByOneStarts(unit: Unit, names: readonly string[]): string[] {
  return unit.plan.steps.flatMap((step, index) => {
    if (step.kind !== "redraws" || step.pairs.length === 0 || plateOfChain(step.chain).length === 0)
      return [];
    const block = names.slice(index, index + 1 + step.serves).map((name) => `${name}();`);
    return [`${unit.identifier(step.chain.variable)}.fill(-1);`, ...block];
  });
}
