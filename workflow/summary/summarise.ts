import { concatenate, estimate, finiteOrNull } from "../diagnostics/estimates.js";
import { summarisePasses } from "../run/filters/filtered.js";
import type { FinishedRun } from "../run/course.js";
import type { Diagnosed } from "../run/variables.js";
import { lateBreaks } from "../sequential/late-breaks.js";
import { summariseLabels } from "./regimes.js";
import type { Summary, VariableSummary } from "./types.js";
import { judge, judgePasses } from "./verdict.js";

export function summarise({ posterior, variables, reached }: FinishedRun): Summary {
  const { dataset, options, layout } = posterior;
  const { target } = options;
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
    first_row: dataset.rowNames[0] ?? "",
    last_row: dataset.rowNames.at(-1) ?? "",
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
    labels,
  };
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
