import type { SeriesStep } from "../../../plan/step.js";
import { all, at, call, not, read } from "../../../term/algebra.js";
import type { Variable } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { PriorDrawWriter, writeUnrounded } from "../../prior-draws.js";
import { skipIfComplete } from "../generic.js";

export function writeSeriesStep(code: Code, { kind, series, factors }: SeriesStep): void {
  if (kind === "missing") skipIfComplete(code, series.variable);
  for (const factor of factors) {
    const indices = factor.binders.map(at);
    const isMissing = call("missing", read(series.variable, indices));
    const guard = all(factor.guard, kind === "missing" ? isMissing : not(isMissing));
    code.loop(
      { binders: factor.binders, guard },
      () => {
        if (kind === "missing") new PriorDrawWriter(code, factor).write();
        else writeUnrounded(code, factor, series);
      },
      kind === "missing" ? "anything" : [factor.variable as Variable],
    );
  }
}
