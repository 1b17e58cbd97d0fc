import { keyLinesOf, labelsInTuples } from "../../../graph/keys.js";
import type {
  Collapse,
  KeyedRows,
  KeyedStep,
  PartitionStep,
} from "../../../plan/rules/chains/keyed.js";
import { array, at, choose, equal, number, read, sizeOf, subtract } from "../../../term/algebra.js";
import { type Binder, type Dimension, type Variable, newBinder } from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { offsetOf } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { growFunctionName } from "../../prior-draws.js";
import { callRefresh } from "../../recursions.js";
import { addUp } from "../../sums.js";
import type { Unit } from "../../unit.js";

/** The moves that each partition is offered in a sweep, unless it has fewer elements. */
const PARTITION_MOVES = 6;

/** The statements that give each keyed set its table of tuples. */
export function keyDeclarations(unit: Unit, axisOf: (dimension: Dimension) => string): string[] {
  const lines = keyLinesOf(unit.graph);
  const sets = new Map(lines.map(({ set, tuple }) => [set, tuple.binders[0].dimension]));
  return [...sets].map(([set, positions]) => {
    const labels = labelsInTuples(lines, set);
    const width = sizeOf(positions);
    const args = [
      axisOf(set),
      width.kind === "number" ? width.value : NaN,
      growFunctionName(unit, set),
      ...(labels ? [axisOf(labels)] : []),
    ];
    return `store.keys.set(${quoted(set.name)}, new ${unit.use("Keys")}(store, ${args.join(", ")}));`;
  });
}

/** Counts the rows by key, in the one table that all the steps for these weights share. */
function loadCounts(code: Code, { line, weights, mass, outcome }: KeyedRows): string {
  const { unit } = code;
  const counts = unit.named(weights, "counts by key", () => {
    const [position] = line.tuple.binders;
    const width = sizeOf(position.dimension);
    const rowName = unit.names.local("row", () => false);
    const positionName = unit.names.local("position", () => false);
    const signature = {
      name: unit.names.claim("cellOf", weights.name),
      doc: `One position of the tuple that picks from ${weights.name} at a row, or past the last the label drawn.`,
      parameters: { [rowName]: "number", [positionName]: "number" },
      returns: "number",
    };
    const cellOf = unit.tables.using("none", () =>
      unit.addFunction(signature, (inner) => {
        inner.bindToName(line.row, rowName);
        inner.bindToName(position, positionName);
        const drawn = substitute(outcome.value.body, outcome.binders, [at(line.row)]);
        const cell = choose(equal(at(position), width), drawn, line.tuple.body);
        inner.line(`return ${inner.number(cell)};`);
      }),
    );
    const sizes = [width, sizeOf(weights.axes[1])].map((size) => code.number(size));
    return unit.kernel([weights.name, "by key"], "KeyCounts", "store.rows", ...sizes, cellOf);
  });
  code.line(`${counts}.load(${code.number(array(mass))});`);
  return counts;
}

function reachOf(unit: Unit, reach: [number, number][]): string {
  return unit.named(reach, "reach", () => {
    const name = unit.names.claim("reach");
    unit.declarations.push(`const ${name} = Int32Array.of(${reach.flat().join(", ")});`);
    return name;
  });
}

function writeWatch(code: Code, counts: string, { watch: { rows, position } }: Collapse): void {
  const only = position ? [code.number(at(position))] : [];
  const args =
    "first" in rows
      ? [code.number(rows.first), ...only]
      : [code.number(at(rows.row)), reachOf(code.unit, rows.reach), ...only];
  code.line(`${counts}.${"first" in rows ? "watchFirst" : "watchAfter"}(${args.join(", ")});`);
}

/** Writes the draws of a variable's elements. The values of each are numbered from 0. */
class ElementWriter {
  private readonly variable: Variable;
  private readonly low: number;
  private readonly candidate: Binder;
  private readonly choice: string;

  constructor(
    private readonly code: Code,
    private readonly step: KeyedStep,
  ) {
    const [{ variable, range }] = step.members;
    this.variable = variable;
    this.low = variable.labelsOf ? 0 : Math.ceil(range.low);
    const size = number(Math.floor(range.high) - this.low + 1);
    const values = variable.labelsOf ?? { name: "values", kind: "finite", declared: false, size };
    this.candidate = newBinder(values, "candidate");
    this.choice = code.unit.named(step, "choice", () =>
      code.unit.kernel([variable.name, "choice"], "KeyedChoice", "context", quoted(variable.name)),
    );
  }

  /** From all that reads it but the key. */
  drawUnkeyed(): void {
    this.eachElement(() => this.set(`${this.choice}.draw()`));
  }

  draw(counts: string): void {
    const { code, choice, candidate, step, variable } = this;
    this.eachElement((current, logWeights) => {
      const mass = step.collapse.keyed.outcome.variable === variable ? `, ${counts}.mass` : "";
      code.block(`if (!${choice}.slice(${current}${mass}))`, () => {
        this.set(current);
        code.line("continue;");
      });
      writeWatch(code, counts, step.collapse);
      code.each(
        [candidate],
        () => {
          const value = code.number(at(candidate));
          code.line(
            `if (${value} === ${current} || ${logWeights}[${value}] === -Infinity) continue;`,
          );
          this.set(value);
          code.line(`${counts}.record(${value});`);
        },
        [variable],
      );
      code.line(`${counts}.score(${logWeights}, ${current});`);
      const drawn = code.constant("drawn", `${choice}.draw()`);
      this.set(drawn);
      code.line(`${counts}.settle(${drawn});`);
    });
  }

  private eachElement(choose: (current: string, logWeights: string) => void): void {
    const { code, choice, candidate, step, variable } = this;
    const visit = (): void => {
      const stored = read(variable, step.element.binders.map(at));
      const current = code.constant("current", code.number(subtract(stored, number(this.low))));
      const count = code.number(sizeOf(candidate.dimension));
      const logWeights = code.constant("logWeights", `${choice}.candidates(${count})`);
      code.each(
        [candidate],
        () => {
          const value = code.number(at(candidate));
          this.set(value);
          code.line(`${logWeights}[${value}] = ${addUp(code, step.density)};`);
        },
        [variable],
      );
      choose(current, logWeights);
    };
    // A variable of one element has no loop for a draw that is settled early to leave.
    const once = (): void => code.block("for (let once = 0; once < 1; once++)", visit, [variable]);
    code.loop(step.element, step.element.binders.length > 0 ? visit : once, [variable]);
  }

  private set(value: string): void {
    const indices = this.step.element.binders.map(at);
    this.code.assign(this.variable, indices, this.low === 0 ? value : `${value} + ${this.low}`);
  }
}

/** Moves together the rows that drew one label under one key, which singly hold each other in place. */
function writeGroupMoves(code: Code, step: KeyedStep, counts: string): void {
  const { unit } = code;
  const { rows } = step.collapse.watch;
  const [{ variable }] = step.members;
  if (!step.movesGroups || "first" in rows) return;
  const row = unit.names.local("row", () => false);
  const signature = {
    name: unit.names.claim("logDensityOf", variable.name),
    doc: `The log density of all that reads ${variable.name} at a row, the keyed draws apart.`,
    parameters: { [row]: "number" },
    returns: "number",
  };
  const density = unit.addFunction(signature, (inner) => {
    inner.bindToName(rows.row, row);
    inner.line(`return ${addUp(inner, step.density)};`);
  });
  const args = ["context", "store.rows", counts, reachOf(unit, rows.reach), density];
  const moves = unit.named(step, "groups", () =>
    unit.kernel([variable.name, "groups"], "GroupMoves", ...args),
  );
  code.line(`${moves}.sample(${unit.identifier(variable)});`);
  code.wrote(variable);
}

export function writeKeyedStep(code: Code, step: KeyedStep): void {
  const counts = loadCounts(code, step.collapse.keyed);
  new ElementWriter(code, step).draw(counts);
  writeGroupMoves(code, step, counts);
  callRefresh(code, step.refreshes);
}

/**
 * The call that starts a keyed path from its data alone, if it is one. Dealt out at random, its
 * states would all be alike, and draws of single rows take hundreds of sweeps to part them.
 */
export function keyedStartOf(unit: Unit, path: Variable): string | undefined {
  const step = unit.plan.steps.find(
    (one): one is KeyedStep => one.kind === "keyed" && one.movesGroups && one.writes[0] === path,
  );
  if (!step) return undefined;
  const doc = `Draws ${path.name} as if its rows were independent and its labels equally likely.`;
  const name = unit.addFunction({ name: unit.names.claim("start", path.name), doc }, (code) => {
    new ElementWriter(code, step).drawUnkeyed();
    callRefresh(code, step.refreshes);
  });
  return `${name}();\n${unit.named(step, "groups", () => "")}.start(chain);`;
}

export function writePartitionStep(code: Code, step: PartitionStep): void {
  const { element, members, collapse, refreshes } = step;
  const [{ variable }] = members;
  const blocks = code.unit.identifier(variable);
  const size = code.number(sizeOf(variable.axes.at(-1) as Dimension));
  const moves = code.unit.kernel([variable.name, "moves"], "PartitionMoves", "context", size);
  const counts = collapse && loadCounts(code, collapse.keyed);
  const scores = code.workspace("scores", number(2));
  const changed = (): void => {
    code.wrote(variable);
    if (!counts) callRefresh(code, refreshes);
  };
  const score = (candidate: number): void => {
    code.line(`${scores}[${candidate}] = ${addUp(code, step.density)};`);
  };
  const move = (): void => {
    const offset = code.number(offsetOf(variable, element.binders.map(at)));
    code.line(`if (!${moves}.propose(${blocks}, ${offset})) continue;`);
    score(0);
    code.line(`${moves}.apply(${blocks});`);
    changed();
    score(1);
    const decision = `${moves}.decide(${blocks}, ${scores}[0], ${scores}[1])`;
    if (counts) code.line(`${counts}.record(1);\n${counts}.score(${scores}, 0);`);
    code.line(counts ? `${counts}.settle(Number(${decision}));` : `${decision};`);
    changed();
  };
  const moveElement = (): void => {
    if (counts) writeWatch(code, counts, collapse);
    const tries = code.variable("tries", "0");
    code.block(`while (${tries}++ < Math.min(${size}, ${PARTITION_MOVES}))`, move, [
      variable,
      ...refreshes,
    ]);
  };
  code.loop(element, moveElement, [variable, ...refreshes]);
  if (counts) callRefresh(code, refreshes);
}
