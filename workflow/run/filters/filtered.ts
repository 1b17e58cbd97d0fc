import type { ModelDescription } from "../../../runtime/description.js";
import { finiteOrNull, sum } from "../../diagnostics/estimates.js";
import type { Layout } from "../layout.js";
import type { LabelResults, Posterior } from "../posterior.js";
import type { RowResults } from "../row-results.js";
import type { PassSummary } from "../types.js";
import { modelledRows } from "../../sequential/coverage.js";
import { poolEvidence } from "../../sequential/pooling.js";
import { logMeanExp } from "../../sequential/weights.js";
import type { FilterRecord, PassRecord } from "./pass.js";
import { nameRegimes, OTHER } from "./reference.js";
import type { SetRecord } from "./tally.js";
import { tracksOf } from "./tracks.js";

export const LOG_PREDICTIVE = "log_predictive";

/**
 * Pools filters over the same `rows`, whose regimes have the summary's numbers. `regimes` says how
 * many each set has there. A filter counts by how well it has foretold the rows so far, as the
 * particles within it do, so the log predictive densities add up to the pooled evidence.
 */
export function poolFilters(
  filters: readonly FilterRecord[],
  rows: readonly number[],
  rowCount: number,
  layout: Layout,
  regimes: readonly number[],
): RowResults {
  const column = (value: (row: number, at: number) => number): Float64Array => {
    const values = new Float64Array(rowCount).fill(NaN);
    rows.forEach((row, at) => (values[row] = value(row, at)));
    return values;
  };
  let logs = filters.map(() => 0);
  const steps = rows.map((_, at) => {
    const before = logMeanExp(logs);
    logs = logs.map((log, filter) => log + filters[filter].logDensities[at]);
    const after = logMeanExp(logs);
    const weights = logs.map((log) => Math.exp(log - after) / logs.length);
    return { logDensity: after - before, weights };
  });

  const results: RowResults = { [LOG_PREDICTIVE]: column((_, at) => steps[at].logDensity) };
  layout.description.labelSets.forEach((set, index) => {
    tracksOf(set, layout).forEach(({ name }, track) => {
      const pooled = (parts: (record: SetRecord) => Float64Array[]): Float64Array => {
        const byFilter = filters.map(({ sets }) => parts(sets[index]));
        return column((row, at) => {
          let total = 0;
          byFilter.forEach((own, filter) => {
            for (const part of own)
              total += steps[at].weights[filter] * part[track * rowCount + row];
          });
          // A sum of weights may pass 1 by a rounding error.
          return Math.min(1, total);
        });
      };
      for (let regime = 0; regime < regimes[index]; regime++) {
        results[`${name}.prob.${regime + 1}`] = pooled(({ filtered }) =>
          filtered.regimes.slice(regime, regime + 1),
        );
      }
      if (set.unbounded) {
        results[`${name}.prob.other`] = pooled(({ filtered }) => [
          ...filtered.regimes.slice(regimes[index]),
          filtered.other as Float64Array,
        ]);
      }
      results[`${name}.change`] = pooled(({ changes }) => [changes]);
    });
  });
  return results;
}

/** Moves a pass's columns to the places of the smoothed regimes that they stand for. */
function renamed(record: SetRecord, { plan, naming }: LabelResults): SetRecord {
  const { filtered, changes, reference } = record;
  if (!reference) return record;
  const smoothed = naming.probabilities.slice(0, naming.regimes).map((bySite) => {
    const alongRows = new Float64Array(changes.length);
    let offset = 0;
    for (const { firstSite, endSite } of plan.variables.filter(({ byRows }) => byRows)) {
      alongRows.set(bySite.subarray(firstSite, endSite), offset);
      offset += endSite - firstSite;
    }
    return alongRows;
  });
  const names = nameRegimes(reference, smoothed);
  const regimes = [
    ...smoothed.map(
      (_, regime) => filtered.regimes[names.indexOf(regime)] ?? new Float64Array(changes.length),
    ),
    ...filtered.regimes.filter((_, own) => names[own] === OTHER),
  ];
  return { filtered: { ...filtered, regimes }, changes };
}

function passesOf({ chains }: Posterior): PassRecord[] {
  return chains.flatMap(({ pass }) => pass ?? []);
}

/** Undefined unless the chains were sequential passes. */
export function filteredResults(posterior: Posterior): RowResults | undefined {
  const { layout, labelSets, dataset } = posterior;
  const passes = passesOf(posterior).map((pass) => ({
    ...pass,
    sets: pass.sets.map((record, index) => renamed(record, labelSets[index])),
  }));
  if (passes.length === 0) return undefined;
  const rows = modelledRows(dataset.data, layout.description.lagRows);
  const regimes = labelSets.map(({ naming }) => naming.regimes);
  return poolFilters(passes, rows, dataset.data.rows, layout, regimes);
}

export function summarisePasses(posterior: Posterior): PassSummary | undefined {
  const passes = passesOf(posterior);
  const { smc } = posterior.options;
  if (!smc) return undefined;
  const logs = passes.map(({ logDensities }) => sum(logDensities));
  const { value, mcse } = poolEvidence(logs);
  return {
    algorithm: passes[0].algorithm,
    size: passes[0].size,
    effort: smc.effort,
    log_evidence: value,
    mcse: finiteOrNull(mcse),
    passes: logs,
    summarised: summarisedSeries(posterior.layout.description),
  };
}

function summarisedSeries({ series }: ModelDescription): string[] {
  return series.filter(({ summarised }) => summarised).map(({ name }) => name);
}
