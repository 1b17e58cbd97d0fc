import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Random } from "../../runtime/random.js";
import { lastLine, measure } from "../child.js";
import { C_COMPILER, isInstalled, PEERS_FOLDER } from "../peers.js";
import type { ForwardJob, ForwardPass } from "../probes/forward.js";
import { DIST_FOLDER, type Session } from "../session.js";
import { probe } from "../stickle.js";
import { compare, verdict, type Lines } from "../table.js";

const ROWS = 4000;
const SLOWEST_RATIO = 1.3;

/** A persistent chain's transitions, then log scores spread over ten units. */
function inputFor(states: number): Float64Array {
  const random = new Random(1);
  const transition = Array.from({ length: states ** 2 }, (_, cell) =>
    cell % (states + 1) === 0 ? 0.9 : 0.1 / (states - 1),
  );
  const scores = Array.from({ length: states * ROWS }, () => -10 * random.uniform());
  return Float64Array.from([...transition, ...scores]);
}

async function passInC(session: Session, job: ForwardJob): Promise<ForwardPass | undefined> {
  if (!(await isInstalled(session, "C compiler", [C_COMPILER, "-dumpversion"]))) return undefined;
  const program = join(session.scratch, `forward-${job.states}`);
  const flags = ["-O3", "-march=native", `-DSTATES=${job.states}`, `-DROWS=${job.rows}`];
  await lastLine([C_COMPILER, ...flags, join(PEERS_FOLDER, "forward.c"), "-o", program, "-lm"]);
  return measure([program, job.inputFile, String(job.repeats)]);
}

export async function* forward(session: Session): Lines {
  for (const states of [4, 20]) {
    const job: ForwardJob = {
      runtimeUrl: pathToFileURL(join(DIST_FOLDER, "runtime.js")).href,
      inputFile: join(session.scratch, `forward-${states}.bin`),
      states,
      rows: ROWS,
      repeats: session.length(2000),
    };
    writeFileSync(job.inputFile, inputFor(states));
    const script = await probe(session, "forward");
    const ours = await measure<ForwardPass>([process.execPath, script, JSON.stringify(job)]);
    const theirs = await passInC(session, job);
    if (theirs && !(Math.abs(ours.logEvidence / theirs.logEvidence - 1) < 1e-9)) {
      throw new Error(`The log evidence is ${ours.logEvidence}, but ${theirs.logEvidence} in C.`);
    }
    yield {
      ...compare({
        measure: `Forward pass, ${states} states: ms`,
        ours: 1000 * ours.seconds,
        peer: "C",
        theirs: theirs && 1000 * theirs.seconds,
        better: "lower",
      }),
      target: `within ${SLOWEST_RATIO}x of C`,
      verdict: theirs && verdict(ours.seconds <= SLOWEST_RATIO * theirs.seconds),
    };
  }
}
