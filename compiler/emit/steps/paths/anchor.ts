import { loadingLinesOf } from "../../../analyse/loadings.js";
import { at } from "../../../term/algebra.js";
import type { Variable } from "../../../term/term.js";
import type { Unit } from "../../unit.js";

const ROUNDS = 10;

/**
 * A factor whose sign one series fixes has a false mode, in which the factor is upside down and that
 * series is all noise. No step leaves it, and a start from the prior falls in about half the time.
 * So a chain begins with sweeps in which loadings of either sign are held at 0, and positive ones at 1.
 */
export function anchorFunction(unit: Unit, names: readonly string[]): string | undefined {
  const { graph, plan } = unit;
  const paths = plan.steps.flatMap(({ kind, writes }) =>
    kind === "gaussian paths" || kind === "laplace" ? writes : [],
  );
  const lines = paths.length > 0 ? loadingLinesOf(graph, paths) : [];
  if (lines.every(({ truncation }) => truncation)) return undefined;
  const loadings = lines.map(({ variable }) => variable as Variable);
  const doc = "Fits the paths to the series whose loadings have a fixed sign.";
  return unit.addFunction({ name: unit.names.claim("anchor"), doc }, (code) => {
    const hold = (): void =>
      lines.forEach((line, index) => {
        const set = (): void =>
          code.assign(loadings[index], line.binders.map(at), line.truncation ? "1" : "0");
        code.loop(line, set, [loadings[index]]);
      });
    const sweep = (): void =>
      plan.steps.forEach(({ writes }, index) => {
        code.line(`${names[index]}();`);
        if (writes.some((variable) => loadings.includes(variable))) hold();
      });
    hold();
    code.block(`for (let round = 0; round < ${ROUNDS}; round++)`, sweep, "anything");
  });
}
