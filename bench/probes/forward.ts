// The counterpart of peers/forward.c, on the built runtime.
import { readFileSync } from "node:fs";
import type * as Runtime from "../../runtime/index.js";
import { Rows } from "../../runtime/rows.js";

export interface ForwardJob {
  runtimeUrl: string;
  inputFile: string;
  states: number;
  rows: number;
  repeats: number;
}

export interface ForwardPass {
  logEvidence: number;
  /** Of the quickest pass. */
  seconds: number;
}

async function timePasses(job: ForwardJob): Promise<ForwardPass> {
  const { ChainFilter, Context, Random }: typeof Runtime = await import(job.runtimeUrl);
  const input = new Float64Array(Uint8Array.from(readFileSync(job.inputFile)).buffer);
  const filter = new ChainFilter(new Context(new Random(1)), new Rows(job.rows, [0], 0), "s");
  filter.prepare(job.states);
  filter.initial.fill(1 / job.states);
  filter.transition.set(input.subarray(0, job.states ** 2));
  filter.score.set(input.subarray(job.states ** 2));

  const pass = { logEvidence: NaN, seconds: Infinity };
  for (let repeat = 0; repeat < job.repeats; repeat++) {
    const began = performance.now();
    pass.logEvidence = filter.logEvidence();
    pass.seconds = Math.min(pass.seconds, (performance.now() - began) / 1000);
  }
  return pass;
}

console.log(JSON.stringify(await timePasses(JSON.parse(process.argv[2]))));
