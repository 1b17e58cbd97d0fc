import type { CarriedPath } from "../../../plan/rules/paths/carried-paths.js";
import { at, read } from "../../../term/algebra.js";
import type { Code } from "../../code.js";

/** Notes where a path and its anchor stand. Returns the writer of a call that makes the path follow. */
export function holdCarriedPath(
  code: Code,
  { path, row, anchor }: CarriedPath,
): (code: Code) => void {
  const { unit } = code;
  const [values, anchors] = ["held", "anchorOf"].map((what) => {
    const name = unit.names.claim(what, path.name);
    unit.declarations.push(`const ${name} = new Float64Array(rowCount);`);
    return name;
  });
  code.each([row], () => {
    const here = code.number(at(row));
    code.line(`${values}[${here}] = ${code.number(read(path, [at(row)]))};`);
    code.line(`${anchors}[${here}] = ${code.number(anchor)};`);
  });
  const signature = {
    name: unit.names.claim("carry", path.name),
    doc: `Moves each row of ${path.name} as far as its anchor has moved.`,
  };
  const carry = unit.addFunction(signature, (inner) => {
    const move = (): void => {
      const here = inner.number(at(row));
      // The difference comes first, so that undoing a move gives the same doubles back.
      const change = `(${inner.number(anchor)}) - ${anchors}[${here}]`;
      inner.assign(path, [at(row)], `${values}[${here}] + (${change})`);
    };
    inner.each([row], move, [path]);
  });
  return (caller) => {
    caller.line(`${carry}();`);
    caller.wrote(path);
  };
}
