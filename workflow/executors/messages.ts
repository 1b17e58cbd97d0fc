import { SamplingError } from "../../runtime/sampling-error.js";
import type { SavedChain } from "../run/chain.js";
import type { Window } from "../run/types.js";
import { UserError } from "../base/user-error.js";
import type { Job } from "../run/executor.js";

/** Cloning an error between threads would lose its class and its own fields. */
export interface PackedError {
  name: string;
  message: string;
  stack?: string;
  hint?: string;
  row?: number;
}

/** A worker is told its job and any saved chains, and then asked questions. */
export type Request =
  { kind: "job"; job: Job } | { kind: "restore"; chain: number; saved: SavedChain } | Question;

export type Question =
  { kind: "turn"; chain: number; goal: Window } | { kind: "save"; chain: number };

export type Reply = { answer: unknown } | { error: PackedError };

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
