import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../runtime/random.js";
import { library } from "../library.js";
import type { Session } from "../session.js";
import { commandUsage, flagsOf } from "../stickle.js";
import { figure, under, verdict, type Lines } from "../table.js";

const MODEL = "haplotype-mosaic";
/** The size and schedule of Elliott and Teh's (2016) experiment IIb, and its median time. */
const PAPER = { haplotypes: 525, sites: 1000, warmup: 20, draws: 30, minutes: 37.52 };
const SMALL = { haplotypes: 100, sites: 200 };
const GROWTH = 4;
/** A quadratic cost would grow 16 times. */
const MOST_GROWTH = 6;
const FOUNDERS = 12;
const SWITCH_RATE = 0.01;
const ERROR_RATE = 0.002;

type Size = typeof SMALL;

/** Mosaics of a few founders. Half of the haplotypes have half of their cells empty. */
function panelFile(session: Session, { haplotypes, sites }: Size): string {
  const random = new Random(1);
  const copied = Array.from({ length: haplotypes }, () => random.integer(FOUNDERS));
  const lines = [copied.map((_, haplotype) => `x.${haplotype + 1}`).join()];
  for (let site = 0; site < sites; site++) {
    const frequency = 0.05 + 0.45 * random.uniform();
    const alleles = Array.from({ length: FOUNDERS }, () => random.uniform() < frequency);
    const cells = copied.map((_, haplotype) => {
      if (random.uniform() < SWITCH_RATE) copied[haplotype] = random.integer(FOUNDERS);
      const allele = alleles[copied[haplotype]] !== random.uniform() < ERROR_RATE;
      return haplotype % 2 === 1 && random.uniform() < 0.5 ? "" : Number(allele);
    });
    lines.push(cells.join());
  }
  const file = join(session.scratch, "panel.csv");
  writeFileSync(file, `${lines.join("\n")}\n`);
  return file;
}

function usageOn(session: Session, size: Size): ReturnType<typeof commandUsage> {
  const [warmup, draws] = [PAPER.warmup, PAPER.draws].map((sweeps) => session.length(sweeps));
  const options = { chains: 1, threads: 1, warmup, draws, thin: 1, seed: 1 };
  const flags = flagsOf(options);
  return commandUsage(session, [MODEL, panelFile(session, size), ...flags]);
}

export async function* panelScaling(session: Session): Lines {
  // This fills the cache, so that no fit compiles.
  await (await library()).compile(MODEL, { format: "javascript" });
  session.notes.add(
    `Panel: ${MODEL} from start to exit, with one chain, on mosaics of ${FOUNDERS} founders.`,
  );
  const nameOf = ({ haplotypes, sites }: Size): string =>
    `Panel, ${haplotypes} haplotypes by ${figure(sites)} sites: CPU seconds`;
  const base = (await usageOn(session, SMALL)).cpuSeconds;
  yield { measure: nameOf(SMALL), ours: figure(base) };
  for (const side of ["haplotypes", "sites"] as const) {
    const size = { ...SMALL, [side]: GROWTH * SMALL[side] };
    const { cpuSeconds } = await usageOn(session, size);
    yield {
      measure: nameOf(size),
      ours: `${figure(cpuSeconds)} (${figure(cpuSeconds / base)} times the first)`,
      target: `under ${MOST_GROWTH} times`,
      verdict: verdict(cpuSeconds / base < MOST_GROWTH),
    };
  }
}

export async function* panelSize(session: Session): Lines {
  const { cpuSeconds, peakMegabytes } = await usageOn(session, PAPER);
  const name = `Panel, ${PAPER.haplotypes} haplotypes by ${figure(PAPER.sites)} sites`;
  yield {
    ...under(`${name}: CPU minutes`, cpuSeconds / 60, 10),
    peer: `Elliott and Teh (2016), on an older machine: ${PAPER.minutes}`,
  };
  yield under(`${name}: peak MB`, peakMegabytes, 1000);
}
