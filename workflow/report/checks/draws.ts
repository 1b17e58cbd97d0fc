import { join } from "node:path";
import type { ModelDescription } from "../../../runtime/description.js";
import { isConstant } from "../../diagnostics/convergence.js";
import { ENTRIES } from "../../folder/manifest.js";
import { damaged } from "../../folder/messages.js";
import type { Summary } from "../../summary/types.js";
import type { RunContext } from "../context.js";

/** `P[1,2]` is `P.1.2`, and `occupied(s)` is `occupied_s`. */
function columnOf(name: string): string {
  return name
    .replace(/\((.*)\)$/, "_$1")
    .replace(/[[,]/g, ".")
    .replace("]", "");
}

export function quantityOf(variable: string): string {
  return variable.split("[")[0];
}

/** One array a chain. */
export function drawsOf({ csv, folder, summary }: RunContext, name: string): Float64Array[] {
  return Array.from({ length: summary.chains }, (_, chain) => {
    const path = [ENTRIES.draws, `chain-${chain + 1}.csv`];
    const table = csv(...path);
    if (!table || table.rows < summary.draws) throw damaged(join(folder, ...path));
    return table.numbers(columnOf(name)).subarray(0, summary.draws);
  });
}

export function isDrawable(chains: readonly Float64Array[]): boolean {
  return !isConstant(chains) && chains.every((chain) => chain.every(Number.isFinite));
}

/**
 * The variables that vary, those that say most first: the number of regimes, then the first element
 * of each quantity, then the second of each, so that no large array crowds out the others.
 */
export function mainVariables({ variables }: Summary, description: ModelDescription): string[] {
  const ofRegimes = description.labelSets.flatMap(({ parameters }) => parameters);
  const seen = new Map<string, number>();
  return Object.entries(variables)
    .filter(([, { sd }]) => sd !== null && sd > 0)
    .map(([name]) => {
      const quantity = quantityOf(name);
      const turn = seen.get(quantity) ?? 0;
      seen.set(quantity, turn + 1);
      const lead = name.startsWith("occupied(") ? 2 : ofRegimes.includes(quantity) ? 1 : 0;
      return { name, place: 3 * turn - lead };
    })
    .sort((a, b) => a.place - b.place)
    .map(({ name }) => name);
}
