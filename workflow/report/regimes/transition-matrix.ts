import { parseModel, type Expression } from "../../../grammar/index.js";

/**
 * The name `P`, if the model draws this path by `s[t] ~ Categorical(P[s[t-1]])` and by nothing else
 * after its start. A square variable that enters in any other way is not the chain's matrix.
 */
export function transitionMatrixOf(source: string, path: string): string | undefined {
  const { statements } = parseModel(source);
  const rows = statements.flatMap((each) =>
    each.kind === "index" && each.range.kind === "rows" ? each.names.map(({ text }) => text) : [],
  );
  const isRow = (one: Expression): boolean => one.kind === "name" && rows.includes(one.text);
  const isRowBefore = (one: Expression): boolean =>
    one.kind === "binary" &&
    one.operator === "-" &&
    isRow(one.left) &&
    one.right.kind === "number" &&
    one.right.value === 1;

  const lines = statements
    .filter((each) => each.kind === "draw")
    .filter(({ target }) => target.name.text === path && target.subscripts.some(isRow));
  if (lines.length !== 1 || lines[0].truncation) return undefined;
  const { callee, args } = lines[0].distribution;
  if (callee.text !== "Categorical" || args.length !== 1 || args[0].label) return undefined;
  const matrix = elementOf(args[0].value);
  const previous = matrix?.subscripts.length === 1 ? elementOf(matrix.subscripts[0]) : undefined;
  if (previous?.name !== path) return undefined;
  const isSameChain = lines[0].target.subscripts.every((own, axis) => {
    const read = previous.subscripts[axis];
    if (isRow(own)) return read !== undefined && isRowBefore(read);
    return own.kind === "name" && read?.kind === "name" && own.text === read.text;
  });
  return isSameChain ? matrix?.name : undefined;
}

function elementOf(one: Expression): { name: string; subscripts: Expression[] } | undefined {
  if (one.kind !== "subscript" || one.base.kind !== "name") return undefined;
  return { name: one.base.text, subscripts: one.subscripts };
}
