import type { Dataset } from "../data/types.js";
import { concatenate, estimate, sum } from "../diagnostics/estimates.js";
import { mode } from "../diagnostics/select.js";
import { sitesSlot } from "../run/labels/plan.js";
import { elementName } from "../run/layout.js";
import type { LabelResults } from "../run/posterior.js";
import { changeProbabilities, regimeName } from "../run/row-results.js";
import { likeliestBreaks, likeliestSpans } from "./dates.js";
import { regimeStrip } from "./strip.js";
import type { LabelSummary, RegimeSummary, Span } from "./types.js";

const SPANS_KEPT = 5;

export function summariseLabels(labels: LabelResults, dataset: Dataset): [string, LabelSummary][] {
  const { plan, records } = labels;
  return plan.set.labels.map(({ name, kind }, index) => {
    const chains = records.map(({ occupied }) => occupied[index]);
    const all = concatenate(chains);
    const variable = plan.variables.findIndex((each) => each.name === name);
    const sites = plan.variables[variable];
    const dated = variable >= 0 && sites.byRows && sites.lanes.length === 1 && kind !== "mixture";
    const own = (values: Float64Array): Float64Array =>
      values.subarray(sites.firstSite, sites.endSite);
    const spans = dated
      ? likeliestSpans(
          labels.naming.probabilities.map(own),
          plan.begins.subarray(sites.firstSite),
          dataset,
        )
      : [];
    const strip =
      dated &&
      regimeStrip(
        labels.naming.probabilities.map(own),
        labels.naming.probabilities.map((_, regime) => regimeName(labels, regime)),
        dataset,
      );
    const summary: LabelSummary = {
      kind,
      unbounded: plan.set.unbounded,
      regimes: variable < 0 ? [] : summariseRegimes(labels, variable, spans),
      occupied: distribution(all),
      occupied_by_chain: chains.map((counts) => mode(counts).value),
      breaks:
        dated && kind === "breaks"
          ? likeliestBreaks(own(changeProbabilities(labels)), mode(all).value - 1, dataset)
          : [],
      ...(strip && { strip }),
    };
    return [name, summary];
  });
}

function distribution(values: Float64Array): LabelSummary["occupied"] {
  const draws = new Map<number, number>();
  for (const count of values.toSorted()) draws.set(count, (draws.get(count) ?? 0) + 1);
  return [...draws].map(([count, times]) => ({ count, probability: times / values.length }));
}

function summariseRegimes(
  labels: LabelResults,
  variable: number,
  spans: Span[][],
): RegimeSummary[] {
  const { plan, naming } = labels;
  const slot = sitesSlot(plan, variable);
  const totals = naming.probabilities.map(() => ({
    sites: 0,
    visits: 0,
    presentIn: new Set<number>(),
    values: plan.values.map((): number[] => []),
  }));
  naming.draws.forEach(({ entries, regimeOf }, draw) => {
    regimeOf.forEach((regime, label) => {
      const total = totals[Math.min(regime, naming.regimes)];
      const entry = label * plan.entryWidth;
      const sites = entries[entry + slot];
      total.sites += sites;
      total.visits += entries[entry + slot + 1];
      if (sites > 0) total.presentIn.add(draw);
      // An empty regime of an unbounded set is a draw from the prior, and says nothing of this one.
      if (regime >= naming.regimes || (plan.set.unbounded && sites === 0)) return;
      total.values.forEach((values, index) => values.push(entries[entry + index]));
    });
  });

  const allSites = sum(totals.map(({ sites }) => sites));
  const hasDuration = plan.variables[variable].kind !== "mixture";
  return totals.flatMap(({ sites, visits, presentIn, values }, regime) => {
    if (plan.set.unbounded && sites === 0) return [];
    const held = spans[regime] ?? [];
    const longest = held.toSorted((a, b) => b.rows - a.rows).slice(0, SPANS_KEPT);
    const parameters = plan.values.flatMap(({ name, position, take }, index) => {
      if (take === "largest" || values[index].length === 0) return [];
      const key = take === "diagonal" ? `${name}[self]` : elementName(name, position);
      return [[key, estimate(values[index])] as const];
    });
    return {
      name: regimeName(labels, regime),
      share: allSites > 0 ? sites / allSites : 0,
      presence: presentIn.size / naming.draws.length,
      duration: hasDuration && visits > 0 ? sites / visits : null,
      parameters: Object.fromEntries(parameters),
      spans: held.filter((span) => longest.includes(span)),
      span_count: held.length,
    };
  });
}
