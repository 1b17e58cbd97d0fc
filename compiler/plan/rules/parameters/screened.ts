import { type Contribution, conditionalOf } from "../../../analyse/blanket.js";
import { logTermsOf } from "../../../distributions/density.js";
import { POSITIVE } from "../../../distributions/family.js";
import { blanketOf, recursionsFedBy } from "../../../graph/dependence.js";
import {
  type Factor,
  type Repeated,
  isAllDrawn,
  mapFactor,
  priorsOf,
  termsOf,
} from "../../../graph/graph.js";
import {
  ZERO,
  all,
  at,
  call,
  choose,
  multiply,
  number,
  read,
  total,
} from "../../../term/algebra.js";
import { inLogs } from "../../../term/in-logs.js";
import { Tabulator } from "../../../term/tabulate.js";
import {
  type Dimension,
  type Read,
  type Term,
  type Variable,
  bindersFor,
  isCall,
} from "../../../term/term.js";
import { readsIn, replacer, substitute, subterms } from "../../../term/traverse.js";
import type { Planning } from "../../planning.js";
import type { SliceStep, StepBase } from "../../step.js";
import { genericStep } from "../generic.js";

/** How many rows have each combination of some labels. */
interface LabelCounts extends Repeated {
  counts: Variable;
  labels: Read[];
}

export interface ScreenedStep extends StepBase {
  kind: "screened slice";
  variable: Variable;
  element: SliceStep["element"];
  /** The interval of the element's own line, which the element itself cannot move. */
  low: Term;
  high: Term;
  tables: LabelCounts[];
  cheap: Contribution[];
  /** Absent where the cheap part is the whole conditional. */
  whole?: Contribution[];
  /** The conditional of the whole array, if runs of elements along its first axis also shift as one. */
  ofArray?: Contribution[];
}

/** A line that sees its row only through finite labels, as one for each combination of those. */
function overCounts(
  factor: Factor,
  moved: Variable,
  name: string,
): { factor: Factor; table?: LabelCounts } {
  const [row, ...more] = factor.binders;
  if (row?.dimension.kind !== "rows" || more.length > 0) return { factor };
  const labels = readsIn(termsOf(factor)).filter(
    ({ variable, free }) =>
      variable.labelsOf?.kind === "finite" && free.has(row) && free.size === 1,
  );
  if (labels.some(({ variables }) => variables.has(moved))) return { factor };
  if (labels.length === 0 || labels.length > 2) return { factor };
  const axes = labels.map(({ variable }) => variable.labelsOf as Dimension);
  const binders = bindersFor(axes);
  const cells = mapFactor({ ...factor, guard: all() }, replacer(labels, binders.map(at)));
  if (termsOf(cells).some(({ free }) => free.has(row)) || factor.guard.variables.size > 0)
    return { factor };
  const counts: Variable = {
    name,
    role: "auxiliary",
    axes,
    eventRank: 0,
    domain: "real",
    range: POSITIVE,
    span: factor.span,
  };
  return {
    factor: { ...cells, binders, guard: call(">", read(counts, binders.map(at)), ZERO) },
    table: { binders: factor.binders, guard: factor.guard, counts, labels },
  };
}

/**
 * For an array of numbers whose conditional is costly, since they move intervals or roots, or whose
 * scale is unknown to many orders of magnitude, since they are the log odds of betas.
 */
export function screenedStep(
  { graph, off }: Planning,
  variable: Variable,
): ScreenedStep | undefined {
  const { axes, domain, eventRank } = variable;
  if (off.has("screened") || domain !== "real" || eventRank > 0) return undefined;
  if (axes.length === 0 || axes.some(({ kind }) => kind !== "finite")) return undefined;
  const priors = priorsOf(graph, variable);
  const blanket = blanketOf(graph, [variable]);
  const moves = (term: Term): boolean => term.variables.has(variable);
  const movesRoot = (factor: Factor): boolean =>
    subterms(termsOf(factor), moves).some((term) => isCall(term, "root") && moves(term));
  const isLogOdds = priors.every(({ family }) => family.name === "LogitBeta");
  if (!isLogOdds && !priors.some(movesRoot)) return undefined;
  if (recursionsFedBy(graph, [variable]).length > 0) return undefined;

  const { element, reads } = genericStep(graph, [variable], undefined);
  const counted = blanket.map((factor, line) =>
    overCounts(factor, variable, `line ${line} counts`),
  );
  const tables = counted.flatMap(({ table }) => table ?? []);
  const densityOf = (factors: Factor[], binders = element.binders): Contribution[] =>
    conditionalOf(graph, factors, [variable], binders).map((part) => {
      const [count] = tables.flatMap(({ counts }) => readsIn([part.guard], counts));
      return count
        ? { ...part, term: multiply(count, new Tabulator().inSums(inLogs(part.term))) }
        : part;
    });
  const byLine = (termOf: (prior: Factor) => Term): Term => {
    const here = (prior: Factor, term: Term): Term =>
      substitute(term, prior.binders, element.binders.map(at));
    return priors
      .slice(1)
      .reduce(
        (otherwise, prior) =>
          choose(here(prior, prior.guard), here(prior, termOf(prior)), otherwise),
        here(priors[0], termOf(priors[0])),
      );
  };
  const own = byLine((prior) =>
    total(logTermsOf({ ...prior, truncation: undefined }).filter(moves)),
  );
  const lines = counted.map(({ factor }) => factor);
  const children = lines.filter((line) => line.variable !== variable && !movesRoot(line));
  const readsItself = ({ args, truncation }: Factor): boolean =>
    [...Object.values(args).map(({ body }) => body), ...Object.values(truncation ?? {})].some(
      moves,
    );
  const isScreened = priors.some(readsItself) || children.length + priors.length < lines.length;
  const shifts = priors.some(readsItself) && isAllDrawn(graph, variable);
  const screen = ", kept by the ratio of the lines whose intervals or parameters it moves";
  return {
    kind: "screened slice",
    subjects: [variable.name],
    kernel: `slice sampling of each element within its own interval${tables.length > 0 ? ", on counts of the rows" : ""}${isScreened ? screen : ""}${shifts ? "; then shifts of runs of elements" : ""}`,
    reads,
    writes: [variable],
    integratesOut: [],
    audited: true,
    variable,
    element,
    low: byLine(({ truncation }) => truncation?.low ?? number(-Infinity)),
    high: byLine(({ truncation }) => truncation?.high ?? number(Infinity)),
    tables,
    cheap: [{ binders: [], guard: all(), term: own }, ...densityOf(children)],
    whole: isScreened ? densityOf(lines) : undefined,
    ofArray: shifts ? densityOf(lines, []) : undefined,
  };
}
