import { rowBinderOf, termsOf } from "../../compiler/graph/graph.js";
import { lagBehind } from "../../compiler/term/range.js";
import { readsIn } from "../../compiler/term/traverse.js";
import type { ModelDescription } from "../../runtime/description.js";
import { planSource } from "../compile/compile.js";
import { constantsOf } from "../run/folder/reopen.js";

/** By series, the shortest lag at which a row reads it: Infinity if it reads no recent row. */
export function leastLags(description: ModelDescription): Map<string, number> {
  const source = { name: description.name, file: description.name, text: description.source };
  const { graph } = planSource(source, { set: constantsOf(description, source) }).plan;
  const nodes = [...graph.factors, ...graph.assignments];
  return new Map(
    graph.series.map(({ variable }) => {
      const lags = nodes.flatMap((node) => {
        const row = rowBinderOf(node);
        const reads = readsIn(termsOf(node), variable);
        return row ? reads.flatMap(({ args }) => lagBehind(args[0], row)?.low ?? []) : [];
      });
      return [variable.name, Math.min(...lags)];
    }),
  );
}
