import { SamplingError } from "../../runtime/sampling-error.js";
import type { ChainResult } from "../run/chain.js";
import type { Progress } from "../run/types.js";
import { UserError } from "../user-error.js";

/** Cloning an error between threads would lose its class and its own fields. */
export interface PackedError {
  name: string;
  message: string;
  stack?: string;
  hint?: string;
  row?: number;
}

export type WorkerMessage =
  | { kind: "progress"; progress: Progress }
  | { kind: "result"; result: ChainResult }
  | { kind: "error"; error: PackedError };

export function packError(thrown: unknown): PackedError {
  const error: PackedError = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack, hint, row } = error;
  return { name, message, stack, hint, row };
}

export function unpackError({ name, message, stack, hint = "", row }: PackedError): Error {
  if (name === "SamplingError") return new SamplingError(message, hint, row);
  if (name === "UserError") return new UserError(message, hint);
  return Object.assign(new Error(message), { name, stack });
}
