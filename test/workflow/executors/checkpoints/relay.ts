import { perform, type Task } from "../../../../workflow/executors/tasks.js";
import { decode, encode } from "../../../../workflow/run/record/codec.js";

class Killed extends Error {}

/** Kills a pass at every `stride`th checkpoint, and starts a new one from its bytes alone. */
export function relay(module, task: Task, stride: number) {
  const shares: number[] = [];
  let bytes: Uint8Array | undefined;
  for (let moves = 0; ; moves++) {
    const onProgress = (share: number, checkpoint?: () => unknown): void => {
      if (shares.push(share) % stride !== 0) return;
      bytes = encode(checkpoint!());
      throw new Killed();
    };
    try {
      return {
        result: perform(module, task, onProgress, bytes && decode(bytes)).result,
        shares,
        moves,
      };
    } catch (error) {
      if (!(error instanceof Killed)) throw error;
    }
  }
}

export function unbroken(module, task: Task) {
  const shares: number[] = [];
  return { result: perform(module, task, (share) => shares.push(share)).result, shares };
}
