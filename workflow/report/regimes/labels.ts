import type { LabelSetDescription, QuantityDescription } from "../../../runtime/description.js";
import { ENTRIES } from "../../folder/manifest.js";
import { hasKind } from "../../run/layout.js";
import type { LabelSummary } from "../../summary/types.js";
import type { RunContext } from "../context.js";

/** A latent label variable, such as `s[t]`. */
export interface Labelled {
  name: string;
  noun: "regime" | "cluster";
  set: LabelSetDescription;
  quantity: QuantityDescription;
  summary: LabelSummary;
  /** One label a row, one for each row and chain of a plate, or labels of something else. */
  shape: "path" | "plate" | "other";
  /** Whether a label means something only near a row, and so names no regime. */
  isLocal: boolean;
}

/** A row's likeliest regime, where the row has none or it matches no named one. */
export const NO_REGIME = 0;
export const OTHER = -1;

export function labelVariables({ description, summary }: RunContext): Labelled[] {
  return description.labelSets.flatMap((set) =>
    set.labels.flatMap(({ name, kind, panel }): Labelled[] => {
      const quantity = description.quantities.find((each) => each.name === name);
      if (!quantity || !Object.hasOwn(summary.labels, name)) return [];
      const byRows = quantity.axes.some((axis) => hasKind(description, axis, "rows"));
      const shape = !byRows ? "other" : quantity.axes.length === 1 ? "path" : "plate";
      const noun = kind === "mixture" || panel ? "cluster" : "regime";
      const isLocal = panel === true;
      return [{ name, noun, set, quantity, summary: summary.labels[name], shape, isLocal }];
    }),
  );
}

/** "regimes of s". "Regimes of regime" would read as a slip. */
export function regimesOf({ name, noun }: Labelled): string {
  return `${noun}s of ${name === noun ? `${name}[t]` : name}`;
}

export function nameOfRegime(regime: number): string {
  return regime === OTHER ? "other" : String(regime);
}

export function numberOfRegime(name: string): number {
  return name === "other" ? OTHER : Number(name);
}

/** By rising number, with "other" last. */
export function inRegimeOrder(a: number, b: number): number {
  return Number(a === OTHER) - Number(b === OTHER) || a - b;
}

/** By regime, its probability at each row. `lane` is `s`, or `s.2` for one chain of a plate. */
export function memberships(
  context: RunContext,
  name: string,
  lane: string = name,
): Map<number, Float64Array> {
  const shares = new Map<number, Float64Array>();
  if (context.summary.map) {
    const rows = context.modelledRows;
    const labels = context.csv(ENTRIES.labels, `${name}.csv`)?.texts(lane) ?? [];
    labels.map(numberOfRegime).forEach((regime, site) => {
      if (!shares.has(regime)) shares.set(regime, new Float64Array(context.dataset.data.rows));
      shares.get(regime)![rows[site]] = 1;
    });
    return shares;
  }
  const table = context.csv(ENTRIES.rows);
  const prefix = `${lane}.prob.`;
  for (const column of table?.names ?? []) {
    if (column.startsWith(prefix))
      shares.set(numberOfRegime(column.slice(prefix.length)), table!.numbers(column));
  }
  return shares;
}

/** The likeliest regime on average over the rows from `start` up to `end`, and that average. */
export function likeliest(
  shares: Map<number, Float64Array>,
  start: number,
  end: number = start + 1,
): { regime: number; probability: number } {
  let [regime, most, total] = [NO_REGIME, 0, 0];
  for (const [each, values] of shares) {
    let sum = 0;
    for (let row = start; row < end; row++) sum += values[row] || 0;
    total += sum;
    if (sum > most) [regime, most] = [each, sum];
  }
  return { regime, probability: total > 0 ? Math.round((100 * most) / total) / 100 : 0 };
}
