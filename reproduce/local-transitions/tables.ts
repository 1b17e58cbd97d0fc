import { mkdirSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { timed } from "../../bench/cpu.js";
import { library } from "../../bench/library.js";
import type { Table, Tables } from "../study.js";
import { readChorales } from "./chorales.js";
import {
  type Figures,
  type Recording,
  cocktailParty,
  fitSpeakers,
  times,
  withoutLocality,
} from "./speakers.js";

const CHAINS = 3;

const RIVALS: [name: string, set: { local: number; sticky: number }][] = [
  ["Local transitions", { local: 1, sticky: 0 }],
  ["HDP-HMM", { local: 0, sticky: 0 }],
  ["Sticky, local transitions", { local: 1, sticky: 1 }],
  ["Sticky HDP-HMM", { local: 0, sticky: 1 }],
];

/** Chains settle in different modes, so each is shown. */
const byChain = (values: number[], digits: number): string =>
  values.map((value) => value.toFixed(digits)).join(", ");

function speakersTable(recordingOf: (seed: number) => Recording, rivals: typeof RIVALS): Table {
  return {
    header: ["Model", "F1", "States in use", "lambda", "alpha", "CPU s"],
    async *lines({ effort }) {
      const recording = recordingOf(1);
      for (const [name, set] of rivals) {
        const chains: Figures[] = [];
        const { cpuSeconds } = await timed(async () => {
          for (let chain = 0; chain < CHAINS; chain++)
            chains.push(await fitSpeakers(recording, set, chain, Math.ceil(300 * effort)));
        });
        const cell = (figure: keyof Figures, digits: number): string =>
          byChain(
            chains.map((figures) => figures[figure]),
            digits,
          );
        const lambda = set.local ? cell("lambda", 2) : "-";
        yield [
          name,
          cell("f1", 2),
          cell("states", 0),
          lambda,
          cell("alpha", 1),
          cpuSeconds.toFixed(0),
        ];
      }
    },
  };
}

const chorales: Table = {
  header: ["Model", "Training, a chord", "Test, a chord", "States in use", "lambda", "CPU s"],
  async *lines({ dataFolder, workFolder, effort }) {
    const { fit, score } = await library();
    const { train, test, types } = readChorales(dataFolder);
    const model = fileURLToPath(new URL("chorales.stk", import.meta.url));
    const length = { warmup: Math.ceil(400 * effort), draws: 50, thin: Math.ceil(6 * effort) };
    mkdirSync(workFolder, { recursive: true });
    for (const [name, { local }] of RIVALS.slice(0, 2)) {
      const runs: number[][] = [];
      const { cpuSeconds } = await timed(async () => {
        for (const seed of times(CHAINS, (chain) => chain + 1)) {
          const out = join(mkdtempSync(join(workFolder, "chorales-")), "run");
          const options = { ...length, set: { local, V: types }, chains: 1, seed, out };
          const { variables } = (await fit(model, train, options)).summary;
          runs.push([
            (await score(out, train, { draws: 10 })).total.per_row ?? -Infinity,
            (await score(out, test)).total.per_row ?? -Infinity,
            variables["occupied(s)"].mean as number,
            variables.lambda.mean as number,
          ]);
        }
      });
      const [fitted, heldOut, states, lambda] = [3, 3, 0, 2].map((digits, column) =>
        byChain(
          runs.map((run) => run[column]),
          digits,
        ),
      );
      yield [name, fitted, heldOut, states, local ? lambda : "-", cpuSeconds.toFixed(0)];
    }
  },
};

export const TABLES: Tables = {
  "local-transitions-cocktail": speakersTable(cocktailParty, RIVALS),
  "local-transitions-null": speakersTable(withoutLocality, RIVALS.slice(0, 2)),
  "local-transitions-bach": chorales,
};
