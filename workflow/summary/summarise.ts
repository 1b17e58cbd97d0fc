import { instantsOf } from "../data/window.js";
import { concatenate, estimate, finiteOrNull } from "../diagnostics/estimates.js";
import { summarisePasses } from "../run/filters/filtered.js";
import type { FinishedRun } from "../run/course.js";
import type { Dataset } from "../data/types.js";
import type { Diagnosed } from "../run/variables.js";
import { lateBreaks } from "../sequential/late-breaks.js";
import { summariseLabels } from "./regimes.js";
import type { Summary, VariableSummary } from "./types.js";
import { judge, judgePasses } from "./verdict.js";

export function summarise({ posterior, variables, reached }: FinishedRun): Summary {
  const { dataset, options, layout } = posterior;
  const { target } = options;
  const { sequenceNames = [] } = dataset;
  const labels = Object.fromEntries(
    posterior.labelSets.flatMap((each) => summariseLabels(each, dataset)),
  );
  const logDensity = posterior.chains.map(({ quantities }) => quantities.logDensity);
  const { converged, warnings } = judge(variables, logDensity, labels, options, reached);
  const smc = summarisePasses(posterior);
  return {
    model: layout.description.name,
    method: smc ? "smc" : "mcmc",
    ...(smc && { smc }),
    data: dataset.source,
    rows: dataset.data.rows,
    ...spanOf(dataset),
    seed: options.seed,
    chains: options.chains,
    warmup: options.warmup,
    draws: options.draws,
    thin: options.thin,
    target: target ? { ess: target.ess, max_sweeps: target.maxSweeps, reached } : null,
    converged,
    warnings: [
      ...dataset.warnings,
      ...warnings,
      ...(smc ? judgePasses(smc, dataset.data.rows) : []),
      ...(smc ? lateBreaks(layout.description, dataset.data.rows) : []),
    ],
    variables: Object.fromEntries(variables.map((each) => [each.name, summariseVariable(each)])),
    levels: Object.fromEntries(
      Object.entries(dataset.data.series).flatMap(([name, { levels }]) =>
        levels ? [[name, levels]] : [],
      ),
    ),
    ...(dataset.elements && { elements: dataset.elements }),
    ...(sequenceNames.length > 1 && { sequences: sequenceNames }),
    labels,
  };
}

/** The sequences of a panel may begin and end at any dates. */
function spanOf(dataset: Dataset): Pick<Summary, "first_row" | "last_row"> {
  const { rowNames, data } = dataset;
  const ends = data.sequenceStarts.flatMap((start, at, starts) => [
    rowNames[start] ?? "",
    rowNames[(starts[at + 1] ?? data.rows) - 1] ?? "",
  ]);
  if (ends.length === 2) return { first_row: ends[0], last_row: ends[1] };
  const instants = instantsOf({ ...dataset, rowNames: ends });
  const order = [...ends.keys()].sort((a, b) => instants[a] - instants[b]);
  return { first_row: ends[order[0]], last_row: ends[order[order.length - 1]] };
}

function summariseVariable({ chains, mcse, rhat, essBulk, essTail }: Diagnosed): VariableSummary {
  return {
    ...estimate(concatenate(chains)),
    mcse: finiteOrNull(mcse),
    rhat: finiteOrNull(rhat),
    ess_bulk: finiteOrNull(essBulk),
    ess_tail: finiteOrNull(essTail),
  };
}
