import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../runtime/random.js";
import { library } from "../library.js";
import type { Usage } from "../probes/usage.js";
import type { Session } from "../session.js";
import { commandUsage, flagsOf } from "../stickle.js";
import { figure, type Lines, growth } from "../table.js";

const MODEL = "normal-breaks";
const ROWS = [10_000, 100_000];
const OPTIONS = { chains: 1, threads: 1, warmup: 20, draws: 20, thin: 1, seed: 1 };
/** Ten times the rows may cost this much more. A quadratic method would cost a hundred times. */
const MOST_GROWTH = 15;
/** A cost can be quadratic through the length of the regimes, or through their number. */
const DESIGNS: Record<string, (rows: number) => number> = {
  "10 regimes": (rows) => rows / 10,
  "regimes of 200 rows": () => 200,
};
const MEASURES = { wallSeconds: "seconds", peakMegabytes: "peak MB" };

/** Unit noise around a level that changes sign at each break, and moves by 2 to 4. */
function series(rows: number, duration: number): Float64Array {
  const random = new Random(1);
  let level = 1;
  return new Float64Array(rows).map((_, row) => {
    if (row % duration === 0) level = -Math.sign(level) * (1 + random.uniform());
    return level + random.normal();
  });
}

export async function* longBreaks(session: Session): Lines {
  const { compile, summary } = await library();
  // This fills the cache, so that no fit compiles.
  await compile(MODEL, { format: "javascript" });
  const flags = flagsOf(OPTIONS);
  const file = join(session.scratch, "long-breaks.csv");
  session.notes.add(
    `Long breaks: ${MODEL} from start to exit, with one chain of ${OPTIONS.warmup + OPTIONS.draws} sweeps.`,
  );
  for (const [design, durationOf] of Object.entries(DESIGNS)) {
    let before: Usage | undefined;
    for (const rows of ROWS.map((full) => session.length(full))) {
      const duration = durationOf(rows);
      writeFileSync(file, `y\n${series(rows, duration).join("\n")}\n`);
      const usage = await commandUsage(session, [MODEL, file, ...flags]);
      const name = `Breaks, ${design}, ${figure(rows)} rows`;
      for (const key of ["wallSeconds", "peakMegabytes"] as const) {
        yield growth(`${name}: ${MEASURES[key]}`, usage[key], before?.[key], MOST_GROWTH);
      }
      yield {
        measure: `${name}: regimes found`,
        ours: figure(summary(usage.folder).variables["occupied(regime)"].mean ?? NaN),
        peer: `truth: ${figure(rows / duration)}`,
      };
      before = usage;
    }
  }
}
