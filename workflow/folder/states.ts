import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import type { SavedPopulation } from "../sequential/population.js";
import { UserError } from "../base/user-error.js";
import { decode, encode } from "../run/record/codec.js";
import { packState, unpackState, type PackedState } from "../run/record/states.js";
import { reading, writeAtomically } from "../base/files.js";
import type { Dataset } from "../data/types.js";
import { ENTRIES } from "./manifest.js";
import { damaged } from "./messages.js";

/** Whole draws from the posterior, from which a forecast or an update starts. */
export interface StoredStates {
  /** The rows that the states cover, with `data.summaries` frozen at the fit. */
  dataset: Dataset;
  /** Chains count equally. Weights compare the states of one chain. */
  chains: SavedPopulation[];
}

/** The same, as the file holds it. */
interface PackedStates {
  dataset: Dataset;
  chains: (Omit<SavedPopulation, "states"> & { states: PackedState[] })[];
}

/** Replaces the states and their data in one step. */
export function writeStates(folder: string, { dataset, chains }: StoredStates): void {
  writePackedStates(folder, {
    dataset,
    chains: chains.map((chain) => ({ ...chain, states: chain.states.map(packState) })),
  });
}

export function writePackedStates(folder: string, packed: PackedStates): void {
  // Reals hardly shrink and labels are packed already, so a search for matches would be wasted.
  const bytes = gzipSync(encode(packed), { strategy: constants.Z_RLE, chunkSize: 1 << 20 });
  writeAtomically(join(folder, ENTRIES.states), bytes);
}

export function readStates(folder: string): StoredStates {
  const path = join(folder, ENTRIES.states);
  if (!existsSync(path)) {
    throw new UserError(
      `The run in ${folder} has no ${ENTRIES.states}, which holds the draws to go on from.`,
      "Wait for the run if it is still going. Otherwise fit the model again.",
    );
  }
  const bytes = reading(path, () => readFileSync(path));
  try {
    const { dataset, chains } = decode(gunzipSync(bytes)) as PackedStates;
    return {
      dataset,
      chains: chains.map((chain) => ({ ...chain, states: chain.states.map(unpackState) })),
    };
  } catch {
    throw damaged(path);
  }
}
