import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../runtime/random.js";
import { needsOfFit } from "../../workflow/limits/estimate.js";
import { built, seriesData } from "../library.js";
import type { Session } from "../session.js";
import { commandUsage, flagsOf } from "../stickle.js";
import { figure, type Lines, growth } from "../table.js";

const MODELS = ["gaussian-hmm", "infinite-hmm"];
const ROWS = [10_000, 100_000, 1_000_000];
const OPTIONS = { chains: 1, threads: 1, warmup: 20, draws: 20, thin: 1, seed: 1 };
/** Ten times the rows may cost this much more. A longer series fits the caches less well. */
const MOST_GROWTH = 15;
const SWITCH_CHANCE = 0.01;

/** Three regimes that last a hundred rows or so. */
function series(rows: number): Float64Array {
  const random = new Random(1);
  let regime = 0;
  return new Float64Array(rows).map(() => {
    if (random.uniform() < SWITCH_CHANCE) regime = random.integer(3);
    return 3 * regime + random.normal();
  });
}

export async function* scaling(session: Session): Lines {
  const flags = flagsOf(OPTIONS);
  for (const model of MODELS) {
    // This also fills the cache, so that no fit compiles.
    const module = await built(model);
    let before: { wallSeconds: number; peakMegabytes: number } | undefined;
    for (const rows of ROWS.map((full) => session.length(full))) {
      const values = series(rows);
      const file = join(session.scratch, "scaling.csv");
      writeFileSync(file, `y\n${values.join("\n")}\n`);
      const usage = await commandUsage(session, [model, file, ...flags]);
      const { memory } = needsOfFit(module, seriesData(values), { ...OPTIONS, save: [] });
      for (const key of ["wallSeconds", "peakMegabytes"] as const) {
        const measure = `${model}, ${figure(rows)} rows: ${key === "wallSeconds" ? "seconds" : "peak MB"}`;
        yield {
          ...growth(measure, usage[key], before?.[key], MOST_GROWTH),
          peer: key === "peakMegabytes" ? `estimate: ${figure(memory / 2 ** 20)}` : undefined,
        };
      }
      before = usage;
    }
  }
}
