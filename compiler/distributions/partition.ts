import { type Factor, type Graph, priorsOf } from "../graph/graph.js";
import { array, invoke } from "../term/algebra.js";
import { type Variable, fixedSize } from "../term/term.js";
import { type Family, UNIT } from "./family.js";
import { sideOf } from "./structured.js";

/** A vector that gives each element of a finite index the number of its block. */
export const PARTITION: Family = {
  name: "Partition",
  parameters: [{ names: ["blocks"], positional: true, valid: UNIT }],
  domain: "integer",
  support: ({ value }: Factor) => ({
    low: 1,
    high: fixedSize(value.binders[0].dimension) ?? Infinity,
  }),
  logDensity: (factor) =>
    invoke("Partition.logDensity", array(factor.value), array(factor.args.blocks), sideOf(factor)),
};

export function isPartition(graph: Pick<Graph, "factors">, variable: Variable): boolean {
  return priorsOf(graph, variable).some(({ family }) => family === PARTITION);
}
