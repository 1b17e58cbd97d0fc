// The built library's commands, each with the processor time that it took.
import { type Timed, timed } from "../bench/cpu.js";
import { library } from "../bench/library.js";
import type * as Stickle from "../index.js";

type Result<Command extends "fit" | "evidence" | "compare"> = Promise<
  Timed<Awaited<ReturnType<(typeof Stickle)[Command]>>>
>;

export async function timedFit(...inputs: Parameters<typeof Stickle.fit>): Result<"fit"> {
  const { fit } = await library();
  return timed(() => fit(...inputs));
}

export async function timedEvidence(
  ...inputs: Parameters<typeof Stickle.evidence>
): Result<"evidence"> {
  const { evidence } = await library();
  return timed(() => evidence(...inputs));
}

/** Throws if any of the models failed. */
export async function timedCompare(
  ...inputs: Parameters<typeof Stickle.compare>
): Result<"compare"> {
  const { compare } = await library();
  const comparison = await timed(() => compare(...inputs));
  const [failure] = comparison.result.failed;
  if (failure) throw new Error(`${failure.name}: ${failure.message}`);
  return comparison;
}
