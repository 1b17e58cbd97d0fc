import { keyLinesOf, labelsInTuples } from "../../graph/keys.js";
import type { Collapse, KeyedRows, KeyedStep, PartitionStep } from "../../plan/rules/keyed.js";
import { array, at, choose, equal, number, read, sizeOf } from "../../term/algebra.js";
import { type Dimension, newBinder } from "../../term/term.js";
import { substitute } from "../../term/traverse.js";
import type { Code } from "../code.js";
import { offsetOf } from "../layout.js";
import { growFunctionName } from "../prior-draws.js";
import { callRefresh } from "../recursions.js";
import { addUp } from "../sums.js";
import { type Unit, quoted } from "../unit.js";

/** The moves that each partition is offered in a sweep. */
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

function writeWatch(code: Code, counts: string, { watch: { rows, position } }: Collapse): void {
  const only = position ? [code.number(at(position))] : [];
  if ("first" in rows)
    return code.line(`${counts}.watchFirst(${[code.number(rows.first), ...only].join(", ")});`);
  const reach = code.unit.names.claim("reach");
  code.unit.declarations.push(`const ${reach} = Int32Array.of(${rows.reach.flat().join(", ")});`);
  code.line(`${counts}.watchAfter(${[code.number(at(rows.row)), reach, ...only].join(", ")});`);
}

export function writeKeyedStep(code: Code, step: KeyedStep): void {
  const { subjects, element, members, collapse } = step;
  const [{ variable, range }] = members;
  const choice = code.unit.kernel(
    [...subjects, "choice"],
    "Enumeration",
    "context",
    quoted(subjects[0]),
  );
  const low = variable.labelsOf ? 0 : Math.ceil(range.low);
  const size = number(Math.floor(range.high) - low + 1);
  const values = variable.labelsOf ?? { name: "values", kind: "finite", declared: false, size };
  const candidate = newBinder(values, "candidate");
  const indices = element.binders.map(at);
  const plus = (text: string, by: number): string => (by === 0 ? text : `${text} + ${by}`);
  const counts = loadCounts(code, collapse.keyed);
  const count = code.number(sizeOf(values));

  const drawElement = (): void => {
    const current = code.constant("current", plus(code.number(read(variable, indices)), -low));
    const logWeights = code.constant("logWeights", `${choice}.candidates(${count})`);
    writeWatch(code, counts, collapse);
    code.each(
      [candidate],
      () => {
        const value = code.number(at(candidate));
        code.assign(variable, indices, plus(value, low));
        code.line(`${logWeights}[${value}] = ${addUp(code, step.density)};`);
        code.line(`${counts}.record(${value});`);
      },
      [variable],
    );
    code.line(`${counts}.score(${logWeights}, ${count});`);
    const drawn = code.constant("drawn", `${choice}.draw(${current})`);
    code.assign(variable, indices, plus(drawn, low));
    code.line(`${counts}.settle(${drawn});`);
  };
  code.loop(element, drawElement, [variable]);
  callRefresh(code, step.refreshes);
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
    if (counts) code.line(`${counts}.record(${candidate});`);
  };
  const move = (): void => {
    const offset = code.number(offsetOf(variable, element.binders.map(at)));
    code.line(`if (!${moves}.propose(${blocks}, ${offset})) continue;`);
    score(0);
    code.line(`${moves}.apply(${blocks});`);
    changed();
    score(1);
    const decision = `${moves}.decide(${blocks}, ${scores}[0], ${scores}[1])`;
    if (counts) code.line(`${counts}.score(${scores}, 2);`);
    code.line(counts ? `${counts}.settle(Number(${decision}));` : `${decision};`);
    changed();
  };
  const moveElement = (): void => {
    if (counts) writeWatch(code, counts, collapse);
    const tries = code.variable("tries", "0");
    code.block(`while (${tries}++ < ${PARTITION_MOVES})`, move, [variable, ...refreshes]);
  };
  code.loop(element, moveElement, [variable, ...refreshes]);
  if (counts) callRefresh(code, refreshes);
}
