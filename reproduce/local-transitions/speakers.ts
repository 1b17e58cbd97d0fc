// Who is speaking when, from microphones that each hear all the speakers.
import { readFileSync } from "node:fs";
import { vectorData, built } from "../../bench/library.js";
import { Random } from "../../runtime/random.js";
import { mean } from "../../workflow/diagnostics/estimates.js";
import { normalised } from "../numbers.js";

const [ROWS, GROUPS, GROUP_SIZE, MICROPHONES] = [1000, 4, 4, 12];
const SPEAKERS = GROUPS * GROUP_SIZE;
const NOISE = 0.3;
const THINNING = 10;

export interface Recording {
  /** By row and speaker, 0 or 1. */
  speaking: number[][];
  heard: number[][];
  /** The lines that give a model the true gains. */
  gains: string;
}

export const times = <Item>(count: number, make: (at: number) => Item): Item[] =>
  Array.from({ length: count }, (_, at) => make(at));

function record(random: Random, speaking: number[][], loudness: () => number): Recording {
  const [base, ...gains] = times(SPEAKERS + 1, () => times(MICROPHONES, () => random.uniform()));
  const heard = speaking.map((row) => {
    const sounds = row.map((isOn) => (isOn ? loudness() : 0));
    return base.map((level, microphone) =>
      sounds.reduce(
        (sum, sound, speaker) => sum + sound * gains[speaker][microphone],
        level + NOISE * random.normal(),
      ),
    );
  });
  return {
    speaking,
    heard,
    gains: `base = ${JSON.stringify(base)}\nW = ${JSON.stringify(gains)}\n`,
  };
}

/** In each group one speaker at a time talks for about 150 rows, and a short pause follows. */
export function cocktailParty(seed: number): Recording {
  const random = new Random(seed);
  const speaking = times(ROWS, () => times(SPEAKERS, () => 0));
  for (let group = 0; group < GROUPS; group++) {
    for (let row = 0; row < ROWS;) {
      const speaker = group * GROUP_SIZE + random.integer(GROUP_SIZE);
      const end = Math.min(ROWS, row + 100 + random.integer(101));
      for (; row < end; row++) speaking[row][speaker] = 1;
      row += Math.max(0, Math.round(12.5 + 12.5 * random.normal()));
    }
  }
  return record(random, speaking, () => 1 + 0.5 * random.normal());
}

/** A weak-limit HDP-HMM over 50 random sets of speakers, whose moves ignore how alike the sets are. */
export function withoutLocality(seed: number): Recording {
  const [states, gamma, alpha] = [50, 20, 5];
  const random = new Random(seed);
  const dirichlet = (masses: number[]): number[] =>
    normalised(masses.map((mass) => random.gamma(mass)));
  const pick = (weights: number[]): number => {
    let rest = random.uniform();
    return weights.findIndex((weight, at) => (rest -= weight) < 0 || at === states - 1);
  };
  const shared = dirichlet(times(states, () => gamma / states));
  const moves = times(states, () => dirichlet(shared.map((weight) => alpha * weight)));
  const sets = times(states, () => times(SPEAKERS, () => random.integer(2)));
  let state = pick(shared);
  const speaking = times(ROWS, () => sets[(state = pick(moves[state]))]);
  return record(random, speaking, () => 1);
}

function f1Score({ speaking }: Recording, path: Float64Array, on: Float64Array): number {
  let [both, either] = [0, 0];
  speaking.forEach((row, t) =>
    row.forEach((truth, speaker) => {
      const found = on[(path[t] - 1) * SPEAKERS + speaker];
      both += truth * found;
      either += truth + found;
    }),
  );
  return (2 * both) / either;
}

export type Figures = Record<"f1" | "states" | "lambda" | "alpha", number>;

/** Means over the second half of one chain. */
export async function fitSpeakers(
  recording: Recording,
  set: Record<string, number>,
  chain: number,
  sweeps: number,
): Promise<Figures> {
  const text = readFileSync(new URL("speakers.stk", import.meta.url), "utf8") + recording.gains;
  const module = await built({ text }, { set });
  const sampler = module.createSampler(vectorData(recording.heard), new module.Random(1, chain));
  sampler.initialise(chain);
  const draws: Figures[] = [];
  for (let sweep = 1; sweep <= sweeps; sweep++) {
    const isWarmingUp = sweep <= sweeps / 2;
    sampler.sweep(isWarmingUp);
    if (isWarmingUp || (sweeps - sweep) % THINNING !== 0) continue;
    const path = sampler.read("s");
    draws.push({
      f1: f1Score(recording, path, sampler.read("on")),
      states: new Set(path).size,
      lambda: sampler.read("lambda")[0],
      alpha: sampler.read("alpha")[0],
    });
  }
  const meanOf = (name: keyof Figures): number => mean(draws.map((draw) => draw[name]));
  return {
    f1: meanOf("f1"),
    states: meanOf("states"),
    lambda: meanOf("lambda"),
    alpha: meanOf("alpha"),
  };
}
