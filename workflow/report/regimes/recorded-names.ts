import type { Sampler } from "../../../runtime/sampler.js";
import { ENTRIES } from "../../folder/manifest.js";
import type { RunContext } from "../context.js";
import { numberOfRegime, OTHER, type Labelled } from "./labels.js";

/** By label from 0, its regime. Undefined for a draw that the summary did not name. */
export type RecordedNames = (sampler: Sampler, counts: number[]) => number[] | undefined;

const keyOf = (values: number[]): string => values.map((value) => value.toPrecision(10)).join();

/**
 * The names that the summary gave to the labels of an unbounded set. A whole draw does not know its
 * iteration, so it is found in `regimes/` by its labels' counts of rows and their parameters.
 */
export function recordedNames(context: RunContext, labels: Labelled): RecordedNames | undefined {
  const { description, summary } = context;
  if (!labels.set.unbounded || summary.updated) return undefined;
  const table = context.csv(ENTRIES.regimes, `${labels.set.name}.csv`);
  if (!table) return undefined;
  const parameters = description.quantities.flatMap(({ name }) =>
    [name, `${name}.self`]
      .filter((column) => table.names.includes(column))
      .map((column) => ({ name, column, isDiagonal: column !== name })),
  );
  if (parameters.length === 0) return undefined;
  const columns = [`${labels.name}.count`, ...parameters.map(({ column }) => column)].map((name) =>
    table.numbers(name),
  );
  const [chains, iterations] = [table.texts(".chain"), table.texts(".iteration")];
  const draws = new Map<string, [key: string, regime: number][]>();
  table.texts(".regime").forEach((regime, line) => {
    if (regime === "" || columns[0][line] === 0) return;
    const draw = `${chains[line]} ${iterations[line]}`;
    if (!draws.has(draw)) draws.set(draw, []);
    draws.get(draw)!.push([keyOf(columns.map((column) => column[line])), numberOfRegime(regime)]);
  });
  const byKeys = new Map<string, Map<string, number>>();
  for (const lines of draws.values()) {
    const regimes = new Map(lines);
    if (regimes.size === lines.length) byKeys.set([...regimes.keys()].sort().join(" "), regimes);
  }

  return (sampler, counts) => {
    const values = parameters.map(({ name, isDiagonal }) => {
      const all = sampler.read(name);
      return counts.map((_, label) => all[isDiagonal ? label * (counts.length + 1) : label]);
    });
    const keys = counts.map((count, label) =>
      count > 0 ? keyOf([count, ...values.map((each) => each[label])]) : "",
    );
    const regimes = byKeys.get(keys.filter(Boolean).sort().join(" "));
    return regimes && keys.map((key) => regimes.get(key) ?? OTHER);
  };
}
