import { join } from "node:path";
import type { ModelInput } from "../../index.js";
import { withError, type Table, type Tables } from "../study.js";
import { SIM_I, SIM_II, sampleOf, trueNll, type Design } from "./designs.js";
import { bundledFlow, heldOut, modelAt } from "./trial.js";

const SEQUENCES = 40;
const LENGTH = { warmup: 300, draws: 60 };

/** `published` has the Hamming error and NLL of Table 1, for the flow and for the sticky HDP-HMM. */
function tableOf(name: string, design: Design, flow: () => ModelInput, published: string[]): Table {
  return {
    header: ["Model", "Paper", "Hamming", "NLL (error)", "Regimes", "CPU seconds: fit, score"],
    async *lines({ workFolder, effort }) {
      const [train, test] = [1, 2].map((seed) => sampleOf(design, SEQUENCES, seed));
      const vector = `[${design.levels[0].map((_, at) => `x${at + 1}`).join(", ")}]`;
      const models = [
        ["Flow", flow(), undefined],
        ["Sticky HDP-HMM", modelAt("sticky.stk"), { x: vector }],
      ] as const;
      for (const [at, [label, model, bind]] of models.entries()) {
        const { hamming, nll, mcse, regimes, fitSeconds, scoreSeconds } = await heldOut(
          model,
          train,
          test,
          {
            chains: 2,
            warmup: Math.ceil(LENGTH.warmup * effort),
            draws: Math.ceil(LENGTH.draws * effort),
            bind,
            out: join(workFolder, `hdp-flow-${name}-${at + 1}`),
          },
        );
        const seconds = `${fitSeconds.toFixed(0)}, ${scoreSeconds.toFixed(0)}`;
        yield [
          label,
          published[at],
          hamming.toFixed(3),
          withError(nll, mcse),
          `${regimes}`,
          seconds,
        ];
      }
      const truth = trueNll(design, test).toFixed(2);
      yield ["True parameters", "-", "-", truth, `${design.levels.length}`, "-"];
    },
  };
}

export const TABLES: Tables = {
  "hdp-flow-1": tableOf("1", SIM_I, bundledFlow, ["0.14, 270.8", "0.25, 327.6"]),
  "hdp-flow-2": tableOf("2", SIM_II, () => modelAt("four-series.stk"), [
    "0.25, 224.8",
    "0.65, 217.3",
  ]),
};
