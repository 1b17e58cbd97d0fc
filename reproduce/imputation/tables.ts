import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readCells } from "../../bench/csv.js";
import { Random } from "../../runtime/random.js";
import { timedFit } from "../commands.js";
import { meanOf } from "../numbers.js";
import type { Study, Tables } from "../study.js";

const FILE = fileURLToPath(new URL("../../models/data/haplotypes_chr20.csv", import.meta.url));
const CHAINS = { chains: 4, threads: 1, warmup: 60, draws: 40 };

/** Table 2 of Elliott and Teh (2016). Their finite models were fitted by variational Bayes. */
const MODELS = [
  { label: "Unbounded", K: Infinity, published: "0.9918" },
  { label: "K = 10", K: 10, published: "0.9896" },
  { label: "K = 20", K: 20, published: "0.9903" },
];
const PUBLISHED_MAJOR = "0.9517";

type Panel = number[][];

/** As in the paper, half of the people have half of their cells hidden. Each has two haplotypes. */
function masked(truth: Panel): Panel {
  const random = new Random(1);
  const isHidden = (haplotype: number): boolean => haplotype % 4 >= 2 && random.uniform() < 0.5;
  return truth.map((site) => site.map((allele, haplotype) => (isHidden(haplotype) ? NaN : allele)));
}

/** The share of right calls with its standard error over haplotypes, and the mean squared error. */
function scores(
  truth: Panel,
  given: Panel,
  probability: (site: number, haplotype: number) => number,
): string[] {
  const errors = truth[0]
    .map((_, haplotype) =>
      truth.flatMap((site, row) =>
        Number.isNaN(given[row][haplotype])
          ? [Math.abs(site[haplotype] - probability(row, haplotype))]
          : [],
      ),
    )
    .filter(({ length }) => length > 0);
  // A tie is called by a coin.
  const credit = (error: number): number => (1 + Math.sign(0.5 - error)) / 2;
  const shares = errors.map((own) => meanOf(own.map(credit)));
  const variance =
    meanOf(shares.map((share) => (share - meanOf(shares)) ** 2)) / (shares.length - 1);
  return [
    `${meanOf(errors.flat().map(credit)).toFixed(4)} (${Math.sqrt(variance).toFixed(4)})`,
    meanOf(errors.flat().map((error) => error ** 2)).toFixed(4),
  ];
}

async function* lines(study: Study): AsyncGenerator<string[]> {
  const truth = readCells(FILE)
    .slice(1)
    .map((cells) => cells.slice(2).map(Number));
  const given = masked(truth);
  const frequencies = given
    .map((site) => site.filter((allele) => !Number.isNaN(allele)))
    .map((seen) => seen.reduce((a, b) => a + b) / seen.length);
  yield [
    "Major allele",
    PUBLISHED_MAJOR,
    ...scores(truth, given, (site) => frequencies[site]),
    "",
    "",
  ];

  const [warmup, draws] = [CHAINS.warmup, CHAINS.draws].map((sweeps) =>
    Math.ceil(sweeps * study.effort),
  );
  for (const { label, K, published } of MODELS) {
    const out = join(study.workFolder, `imputation-${K}`);
    rmSync(out, { recursive: true, force: true });
    const options = { ...CHAINS, warmup, draws, thin: 1, seed: 1, set: { K }, out };
    const { cpuSeconds } = await timedFit("haplotype-mosaic", { x: given }, options);
    const [header, ...rows] = readCells(join(out, "rows.csv"));
    const column = (name: string): number[] =>
      rows.map((cells) => Number(cells[header.indexOf(name)]));
    const imputed = truth[0].map((_, haplotype) => column(`x.${haplotype + 1}.mean`));
    const clusters = column("z.occupied.mean").reduce((a, b) => a + b) / rows.length;
    yield [
      label,
      published,
      ...scores(truth, given, (site, haplotype) => imputed[haplotype][site]),
      clusters.toFixed(1),
      cpuSeconds.toFixed(0),
    ];
  }
}

export const TABLES: Tables = {
  imputation: {
    header: [
      "Model",
      "Published accuracy",
      "Accuracy",
      "Brier score",
      "Clusters a site",
      "CPU seconds",
    ],
    lines,
  },
};
