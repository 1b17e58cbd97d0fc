import { type Contribution, contributionOf } from "../../../analyse/blanket.js";
import { type Expansion, expansionOf } from "../../../analyse/expansion.js";
import { FLAT, REQUIREMENT, nameOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import { type Factor, type Graph, type SeriesNode, termsOf } from "../../../graph/graph.js";
import { lagBehind } from "../../../term/range.js";
import { type Binder, type Variable, newBinder } from "../../../term/term.js";
import { mentions, readsIn } from "../../../term/traverse.js";
import { Refusal, recursionRefusal } from "../../planning.js";
import { skippingMissing } from "../chains/labels.js";
import { atRow } from "./path-factors.js";
import { gapsIn } from "../augmentation/series.js";

/** A row costs the square of the longest lag. */
const LONGEST_LAG = 64;

/** The blanket of some real paths, where each factor reads them within a window that ends at its row. */
export interface PathBlanket {
  paths: Variable[];
  row: Binder;
  /** The longest lag. */
  reach: number;
  /** As the graph has them. */
  whole: Factor[];
  /** At `row`, and without the missing cells of `gaps`. */
  factors: Factor[];
  gaps: SeriesNode[];
}

export type PathTerm = Contribution & Expansion;

export interface ExpandedBlanket extends PathBlanket {
  terms: PathTerm[];
}

export function isRealPath({ rows }: Graph, { domain, axes, range }: Variable): boolean {
  return (
    domain === "real" &&
    axes[0] === rows &&
    axes.slice(1).every(({ kind }) => kind === "finite") &&
    range.low === -Infinity &&
    range.high === Infinity
  );
}

export function pathBlanketOf(graph: Graph, paths: Variable[]): PathBlanket | Refusal {
  const refusal = recursionRefusal(graph, paths);
  if (refusal) return refusal;
  const row = newBinder(graph.rows, graph.rows.name);
  const whole = blanketOf(graph, paths);
  const factors: Factor[] = [];
  let reach = 0;
  for (const one of whole.filter(({ family, truncation }) => family !== FLAT || truncation)) {
    if (one.family === REQUIREMENT) return new Refusal("a requirement reads it");
    const factor = atRow(skippingMissing(graph, one), row);
    const far = new Refusal(`${nameOf(one)} reads it other than at a lag of up to ${LONGEST_LAG}`);
    if (!factor || mentions(factor.guard, paths)) return far;
    for (const { args } of paths.flatMap((path) => readsIn(termsOf(factor), path))) {
      const lag = lagBehind(args[0], row);
      if (!lag || !(lag.low >= 0 && lag.high <= LONGEST_LAG)) return far;
      reach = Math.max(reach, lag.high);
    }
    factors.push(factor);
  }
  return { paths, row, reach, whole, factors, gaps: gapsIn(graph, whole) };
}

/** Undefined if a factor cannot be differentiated. `varies` picks the parts of the density to keep. */
export function pathTermsOf(
  factors: readonly Factor[],
  paths: readonly Variable[],
  varies: Parameters<typeof contributionOf>[1],
): PathTerm[] | undefined {
  const terms: PathTerm[] = [];
  for (const factor of factors) {
    const expansion = expansionOf(factor, paths);
    if (!expansion) return undefined;
    terms.push(...contributionOf(factor, varies).map((part) => ({ ...part, ...expansion })));
  }
  return terms;
}
