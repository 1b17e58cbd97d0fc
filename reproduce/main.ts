// Regenerates the tables of Stickle's results beside the papers'. See docs/reproductions.md.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { markdownTable } from "../bench/table.js";
import { BREAK_VAR_TABLES } from "./break-var/tables.js";
import { COVARIANCE_BREAKDOWNS } from "./covariance-breakdowns/tables.js";
import { COVARIATE_HMM } from "./covariate-hmm/tables.js";
import { DOUBLE_CHAIN_VAR_TABLES } from "./double-chain-var/tables.js";
import { DURATION_TABLES } from "./durations/tables.js";
import { GARCH_BREAKS_TABLES } from "./garch-breaks/tables.js";
import { HDP_FLOW_TABLES } from "./hdp-flow/tables.js";
import { HEAVY_TAILS_TABLES } from "./heavy-tails/tables.js";
import { HIERARCHICAL_BREAKS_TABLES } from "./hierarchical-breaks/tables.js";
import { HIGHER_ORDER_TABLES } from "./higher-order/tables.js";
import { IMPUTATION_TABLES } from "./imputation/tables.js";
import { INFINITE_ARMA_TABLES } from "./infinite-arma/tables.js";
import { LATENT_PATH_TABLES } from "./latent-paths/tables.js";
import { LEADING_INDEX } from "./leading-index/tables.js";
import { LOCAL_TRANSITIONS } from "./local-transitions/tables.js";
import { RATE_DECISIONS } from "./rate-decisions/tables.js";
import { MAP_TABLES } from "./map/tables.js";
import { POOLING_TABLES } from "./pooling/tables.js";
import { DENSITY_REGRESSION } from "./density-regression/tables.js";
import { PARAMETER_CHANGE } from "./parameter-change/tables.js";
import { realizedCovariance } from "./realized-covariance/tables.js";
import { effort, refits, scores } from "./short-rate/backtests.js";
import { independent } from "./short-rate/independent.js";
import { RENEWAL_BREAKS } from "./renewal-breaks/tables.js";
import { VOLATILITY_TABLES } from "./stochastic-volatility/tables.js";
import { SMOOTHED_HDP } from "./smoothed-hdp/tables.js";
import type { Study, Table } from "./study.js";
import { SWITCHING_ARMA_TABLES } from "./switching-arma/tables.js";

const TABLES: Record<string, Table> = {
  ...RENEWAL_BREAKS,
  "short-rate-scores": scores,
  "short-rate-independent": independent,
  "short-rate-effort": effort,
  "short-rate-refits": refits,
  ...HIERARCHICAL_BREAKS_TABLES,
  ...BREAK_VAR_TABLES,
  ...GARCH_BREAKS_TABLES,
  ...DOUBLE_CHAIN_VAR_TABLES,
  ...DURATION_TABLES,
  ...HEAVY_TAILS_TABLES,
  ...HDP_FLOW_TABLES,
  "realized-covariance": realizedCovariance,
  ...VOLATILITY_TABLES,
  ...IMPUTATION_TABLES,
  ...INFINITE_ARMA_TABLES,
  ...SWITCHING_ARMA_TABLES,
  ...LATENT_PATH_TABLES,
  ...COVARIANCE_BREAKDOWNS,
  ...COVARIATE_HMM,
  ...MAP_TABLES,
  ...POOLING_TABLES,
  ...RATE_DECISIONS,
  ...LEADING_INDEX,
  ...LOCAL_TRANSITIONS,
  ...PARAMETER_CHANGE,
  ...DENSITY_REGRESSION,
  ...SMOOTHED_HDP,
  ...HIGHER_ORDER_TABLES,
};

const USAGE = `Usage: npm run reproduce -- DATA_DIR [--only NAME,...] [--effort X] [--work DIR]
The names are ${Object.keys(TABLES).join(", ")}.`;

function readOptions(): { study: Study; names: string[] } {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: text, effort: text, work: text },
  });
  // npm runs a script from the package's folder, wherever it was called.
  const place = (path: string): string => resolve(process.env.INIT_CWD ?? "", path);
  if (positionals.length !== 1) throw new Error("Give one data folder.");
  const dataFolder = place(positionals[0]);
  if (!statSync(dataFolder, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`${dataFolder} is not a folder.`);
  const names = values.only?.split(",") ?? Object.keys(TABLES);
  const unknown = names.find((name) => !Object.hasOwn(TABLES, name));
  if (unknown !== undefined) throw new Error(`--only: there is no table "${unknown}".`);
  const workFolder = place(values.work ?? "runs/reproduce");
  return { study: { dataFolder, workFolder, effort: Number(values.effort ?? 1) }, names };
}

try {
  const { study, names } = readOptions();
  for (const name of names) {
    const { header, lines } = TABLES[name];
    const body: string[][] = [];
    for await (const line of lines(study)) {
      console.error(`${name}: ${line.join(", ")}`);
      body.push(line);
    }
    console.log(`## ${name}\n\n${markdownTable(header, body)}\n`);
  }
} catch (error) {
  const { message, hint = USAGE } = error as Error & { hint?: string };
  console.error(`${message}\n${hint}`);
  process.exitCode = 1;
}
