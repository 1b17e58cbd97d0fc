import { join } from "node:path";
import { readLines } from "../../bench/csv.js";
import { Random } from "../../runtime/random.js";
import { climb, integrate, type Integral } from "../importance.js";
import { withError, type Table } from "../study.js";
import { ENTRIES, FILE, SAMPLE, type Entry } from "./entries.js";
import { posteriorOf } from "./posteriors.js";

const STARTS = 6;

/** Of the highest peak found. The peaks that only renumber it cancel in a difference. */
function logEvidence(entry: Entry, y: number[], random: Random): Integral {
  const { logDensity, start } = posteriorOf(entry, y);
  const peaks = Array.from({ length: STARTS }, () => climb(logDensity, start(random)));
  const highest = peaks.reduce((best, peak) =>
    logDensity(peak) > (logDensity(best) || -Infinity) ? peak : best,
  );
  return integrate(logDensity, highest, random);
}

/** With an expanding window, the log score is the log evidence of all rows less that of the first. */
export const independent: Table = {
  header: ["Model", "Paper", "Difference of log evidences (error)"],
  async *lines({ dataFolder }) {
    const weeks = readLines(join(dataFolder, FILE)).filter(
      ({ date }) => date >= SAMPLE.from && date <= SAMPLE.to,
    );
    const y = weeks.map(({ rate }) => Number(rate));
    const training = y.slice(
      0,
      weeks.findIndex(({ date }) => date >= SAMPLE.scoreFrom),
    );
    for (const entry of ENTRIES.filter(({ name }) => /^(GARCH|MS)/.test(name))) {
      const random = new Random(1);
      const [all, first] = [y, training].map((rows) => logEvidence(entry, rows, random));
      const score = withError(all.value - first.value, Math.hypot(all.error, first.error));
      yield [entry.name, entry.published.toFixed(2), score];
    }
  },
};
