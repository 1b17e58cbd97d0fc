import { formatScore } from "../../workflow/score/format.js";
import { SCORE_DEFAULTS as DEFAULTS, scoreRun } from "../../workflow/score/score-run.js";
import type { Command } from "../command.js";
import { note, warn } from "../execute.js";
import { DATA_OPTIONS, dataOptions } from "../options.js";
import { TaskProgress } from "../task-progress.js";

export const score: Command = {
  name: "score",
  operands: ["RUN", "DATA"],
  summary: "Score and label new sequences under a run's draws",
  example: "runs/markov-switching-1 held-out.csv -o scores",
  options: [
    { name: "draws", value: "N", help: `The most kept draws to average over (${DEFAULTS.draws})` },
    {
      name: "particles",
      value: "N",
      help: `Particles a draw, where the sum is not exact (${DEFAULTS.particles})`,
    },
    { name: "seed", value: "N", help: `The same seed gives the same score (${DEFAULTS.seed})` },
    { name: "out", short: "o", value: "DIR", help: "Write the scores and each row's regime there" },
    ...DATA_OPTIONS,
  ],
  refusals: { set: "A score uses the run's own model. To change it, fit the model again." },
  async run(args) {
    const [run, data] = args.operands;
    const out = args.text("out");
    const progress = new TaskProgress("Scoring");
    const json = await scoreRun(run, data, {
      ...dataOptions(args),
      draws: args.wholeNumber("draws"),
      particles: args.wholeNumber("particles"),
      seed: args.wholeNumber("seed"),
      out,
      onProgress: (share) => progress.update(share),
    }).finally(() => progress.finish());
    if (out !== undefined) note(`Wrote the score to ${out}\n`);
    if (args.has("json")) warn(json.warnings);
    return { text: formatScore(json), json };
  },
};
