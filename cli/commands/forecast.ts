import { isNumber } from "../../workflow/data/cells.js";
import { forecastRun } from "../../workflow/forecast/forecast-run.js";
import { formatForecast } from "../../workflow/forecast/format.js";
import { FORECAST_DEFAULTS as DEFAULTS } from "../../workflow/forecast/settings.js";
import { UserError } from "../../workflow/base/user-error.js";
import type { Command } from "../command.js";
import { note, warn } from "../execute.js";
import { FILE_OPTIONS, fileOptions } from "../options.js";

const AS_FITTED = "A forecast uses the run's own: give it to `stickle fit`.";

export const forecast: Command = {
  name: "forecast",
  operands: ["RUN"],
  summary: "Simulate the rows that follow a run's data",
  example: "runs/markov-switching-1 --horizon 8",
  options: [
    { name: "horizon", value: "H", help: "How many rows ahead" },
    { name: "future", value: "FILE", help: "Covariates and dates of the rows to come" },
    {
      name: "given",
      value: "NAME=X,...",
      repeats: true,
      help: "A forecast for each value of a cell of the next row: 'y[2]=-1,0,1'",
    },
    { name: "draws", value: "N", help: `Paths to simulate (${DEFAULTS.draws})` },
    {
      name: "quantiles",
      value: "P,...",
      repeats: true,
      help: `Quantiles to report (${DEFAULTS.quantiles.join()})`,
    },
    { name: "seed", value: "N", help: `The same seed gives the same paths (${DEFAULTS.seed})` },
    { name: "out", short: "o", value: "DIR", help: "Where the files go (RUN/forecast)" },
    ...FILE_OPTIONS,
  ],
  refusals: { bind: AS_FITTED, set: AS_FITTED, from: AS_FITTED, to: AS_FITTED },
  async run(args) {
    const { folder, forecast } = await forecastRun(args.operands[0], {
      ...fileOptions(args),
      horizon: args.wholeNumber("horizon"),
      given: args.assignments("given", parseValues),
      future: args.text("future"),
      draws: args.wholeNumber("draws"),
      quantiles: args.has("quantiles") ? args.list("quantiles").map(parseProbability) : undefined,
      seed: args.wholeNumber("seed"),
      out: args.text("out"),
    });
    note(`Wrote the forecast to ${folder}\n`);
    if (args.has("json")) warn(forecast.warnings);
    return { text: formatForecast(forecast), json: forecast };
  },
};

function parseValues(list: string, option: string): number[] {
  return list.split(/\s*,\s*/).map((text) => {
    if (isNumber(text)) return Number(text);
    throw new UserError(`${option} cannot be "${text}".`, "Give numbers with commas between them.");
  });
}

function parseProbability(text: string): number {
  if (isNumber(text)) return Number(text);
  throw new UserError(
    `--quantiles cannot include "${text}".`,
    "Give probabilities between 0 and 1, as in --quantiles 0.025,0.5,0.975.",
  );
}
