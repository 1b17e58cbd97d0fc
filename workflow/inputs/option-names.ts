// The options of the library's functions, for callers whom no type checker warns of a misspelling.
import { didYouMean } from "../base/did-you-mean.js";
import { UserError } from "../base/user-error.js";

const MODEL = ["set", "without"] as const;
const FILE = [
  ...(["encoding", "delimiter", "decimal", "sheet", "skip", "header", "missing"] as const),
  ...(["dropMissing", "dateColumn", "dateFormat", "firstYear"] as const),
] as const;
const DATA = ["bind", "from", "to", ...FILE] as const;
const LENGTH = ["draws", "ess", "maxSweeps"] as const;
const SAMPLING = [
  "method",
  "chains",
  "warmup",
  "thin",
  ...LENGTH,
  "seed",
  "save",
  "effort",
  "restarts",
] as const;
const PASSES = ["scoreFrom", "effort", "replicates", "seed"] as const;
export const SLURM_ONLY = [
  "partition",
  "account",
  "time",
  "memory",
  "nodejs",
  "retries",
  "batch",
  "poll",
] as const;
const WORK = ["threads", "executor", ...SLURM_ONLY, "signal", "onNote", "onProgress"] as const;
const OUT = ["out", "overwrite"] as const;

const OPTION_NAMES = {
  check: ["set"],
  explain: [...MODEL, "method"],
  compile: [...MODEL, "method", "format"],
  fit: [...MODEL, ...DATA, ...SAMPLING, "scoreFrom", ...OUT, "resume", "checkpointEvery", ...WORK],
  resume: [...LENGTH, "checkpointEvery", ...WORK],
  sample: [...DATA, ...SAMPLING, "onProgress"],
  report: ["out"],
  evidence: [...MODEL, ...DATA, ...PASSES, "given", "out", "resume", ...WORK],
  forecast: ["horizon", "given", "draws", "quantiles", "seed", "future", "out", ...FILE],
  update: ["to", "future", "effort", "onProgress", ...FILE],
  score: ["draws", "particles", "seed", "out", "onProgress", ...DATA],
  compare: [
    ...MODEL,
    ...DATA,
    ...PASSES,
    "target",
    "horizon",
    "window",
    "refit",
    "each",
    ...OUT,
    ...WORK,
  ],
  simulate: ["set", "rows", "presample", "size", "seed", "given", "save", "data", ...DATA],
  verify: [...MODEL, "seed", "effort", "thorough", "onCheck", "data", ...DATA],
} as const;

type Callee = keyof typeof OPTION_NAMES;
type Listed<Name extends Callee> = (typeof OPTION_NAMES)[Name][number];
type Unshared<First, Second> = Exclude<First, Second> | Exclude<Second, First>;

/** Makes a call fail to compile, and name the keys, if the list and the options' type differ. */
type Agreeing<Name extends Callee, Options> = [Unshared<keyof Options, Listed<Name>>] extends [
  never,
]
  ? unknown
  : { unshared: Unshared<keyof Options, Listed<Name>> };

/** An unknown option that is `undefined` asks for nothing, and passes. */
export function requireKnownOptions<Name extends Callee, Options extends object>(
  callee: Name & Agreeing<Name, Options>,
  options: Options,
): void {
  const known: readonly string[] = OPTION_NAMES[callee as Name];
  const choice = `It takes ${known.toSorted().join(", ")}.`;
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new UserError(`${callee}() needs its options as an object.`, choice);
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || known.includes(key)) continue;
    throw new UserError(`${callee}() has no option "${key}".`, didYouMean(key, known) + choice);
  }
}
