import { runInNewContext } from "node:vm";

/** Far more than any stage needs: it is there to end a loop that would never finish. */
const HANG_MILLISECONDS = 150_000;

export interface Failure {
  /** The same for failures that are likely to have one cause. */
  kind: string;
  detail: string;
}

/** An error that says itself which failures are of its kind. */
export class Fault extends Error {
  constructor(
    readonly kind: string,
    detail: string,
  ) {
    super(detail);
  }
}

/** A message without its numbers, or else the function that threw, as names vary between models. */
function kindOf(error: Error): string {
  if (error instanceof Fault) return error.kind;
  if (error.name === "Error") return error.message.replace(/-?\d[\d.e+-]*/g, "#");
  const thrower = /\n\s+at (\S+) \((?!eval|<)/.exec(error.stack ?? "")?.[1];
  return `${error.name} from ${thrower}`;
}

/** Runs `work`, which calls `enter` with the name of each stage that it begins. */
export function failureOf(work: (enter: (stage: string) => void) => void): Failure | undefined {
  let stage = "";
  try {
    const run = (): void => work((next) => (stage = next));
    runInNewContext("run()", { run }, { timeout: HANG_MILLISECONDS, displayErrors: false });
    return undefined;
  } catch (thrown) {
    const error = thrown as Error;
    const trace = error.stack?.split("\n").slice(0, 6).join("\n");
    const detail = error instanceof Fault || !trace ? error.message : trace;
    return { kind: `${stage}: ${kindOf(error)}`, detail };
  }
}
