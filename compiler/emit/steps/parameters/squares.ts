import type { SquareForm } from "../../../analyse/squares.js";
import { ONE, ZERO, add, at, multiply, not, number, sizeOf } from "../../../term/algebra.js";
import type { Binder, Term } from "../../../term/term.js";
import type { Code } from "../../code.js";

/** Hands a filter its scores in parts by state and by row, which it puts together with SIMD. */
export function writeSquares(
  code: Code,
  filter: string,
  { guard, level, weight, gap }: SquareForm,
  state: Binder,
  row: Binder,
): void {
  const put = (table: string, offsetOf: (part: Term) => Term, parts: Term[]): void => {
    code.share(parts);
    parts.forEach((part, i) =>
      code.line(`${table}[${code.number(offsetOf(number(i)))}] = ${code.number(part)};`),
    );
  };
  const ofState = [level, ...[weight, ...gap].map((product) => product.ofState)];
  const ofRow = [ONE, ...[weight, ...gap].map((product) => product.ofRow)];
  const inState = (part: Term): Term => add(multiply(at(state), number(ofState.length)), part);
  const inRow = (part: Term): Term => add(multiply(part, sizeOf(row.dimension)), at(row));

  code.line("// A score is a[0] + a[1] b[1] (a[2] b[2] + ...)^2, with a by state and b by row.");
  const byState = code.constant("byState", `${filter}.byState`);
  code.each([state], () => put(byState, inState, ofState));
  const byRow = code.constant("byRow", `${filter}.byRow`);
  code.each([row], () => {
    code.when(guard, () => put(byRow, inRow, ofRow));
    code.when(not(guard), () => put(byRow, inRow, [ZERO]));
  });
  code.line(`${filter}.scoreSquares();`);
}
