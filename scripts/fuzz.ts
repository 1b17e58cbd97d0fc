// Tries the compiler on generated models: npm run fuzz -- --models 1000 --joint 100 --seed 1
import { parseArgs } from "node:util";
import { type Campaign, findFailures, formatFinding } from "../test/fuzz/campaign.js";
import type { Failure } from "../test/fuzz/failure.js";
import { type Case, cases } from "../test/fuzz/generate/model.js";
import { mutants, tryText } from "../test/fuzz/mutations.js";
import { tryByRow } from "../test/fuzz/row-trial.js";
import { tryCase, tryJointly } from "../test/fuzz/trial.js";
import { TypeChecker } from "../test/fuzz/type-check.js";

/** A twentieth of the work of `stickle verify`. */
const JOINT_EFFORT = 0.05;
const USAGE = `Usage: npm run fuzz -- [--models N] [--joint N] [--by-row N] [--mutants N] [--seed S]
  --models   valid models to compile, type-check, run and audit (100)
  --joint    how many models get the joint test (0)
  --by-row   how many are scored row by row, and their evidence checked (0)
  --mutants  damaged models to put through the front end (0)
  --seed     the seed of the first; each later one adds 1 (1)`;

function readOptions(): Record<"models" | "joint" | "byRow" | "mutants" | "seed", number> {
  const option = (fallback: string) => ({ type: "string", default: fallback }) as const;
  try {
    const { values } = parseArgs({
      options: {
        models: option("100"),
        joint: option("0"),
        "by-row": option("0"),
        mutants: option("0"),
        seed: option("1"),
      },
    });
    const whole = (name: keyof typeof values): number => {
      if (/^\d{1,9}$/.test(values[name])) return Number(values[name]);
      throw new Error(`--${name} takes a whole number, not ${values[name]}.`);
    };
    return {
      models: whole("models"),
      joint: whole("joint"),
      byRow: whole("by-row"),
      mutants: whole("mutants"),
      seed: whole("seed"),
    };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(2);
  }
}

async function run<Example extends { source: string }>(
  title: string,
  campaign: Campaign<Example>,
): Promise<void> {
  if (campaign.count === 0) return;
  const findings = await findFailures({
    ...campaign,
    onStart(done) {
      if (done > 0 && done % Math.ceil(campaign.count / 10) === 0)
        console.error(`${title}: ${done} of ${campaign.count} tried`);
    },
    onFinding: (finding) => console.log(formatFinding(finding)),
  });
  const failed = findings.reduce((total, { seeds }) => total + seeds.length, 0);
  console.log(`${title}: ${failed} of ${campaign.count} failed.`);
  for (const { kind, seeds } of findings) console.log(`  ${kind}: seeds ${seeds.join(", ")}`);
  if (failed > 0) process.exitCode = 1;
}

const { seed, ...counts } = readOptions();
const types = new TypeChecker();
await run("Models", {
  examples: cases,
  attempt: (example) => tryCase(example) ?? types.check(example),
  seed,
  count: counts.models,
});

const untested = new Map<string, string>();
const tryJoint = (example: Case): Failure | undefined =>
  tryJointly(example, JOINT_EFFORT, ({ status, detail }) => {
    if (status === "not tested") untested.set(example.source, detail);
  });
await run("Joint tests", { examples: cases, attempt: tryJoint, seed, count: counts.joint });
for (const reason of untested.values()) console.log(`  not tested: ${reason}`);

await run("Row by row", { examples: cases, attempt: tryByRow, seed, count: counts.byRow });
await run("Mutants", { examples: mutants, attempt: tryText, seed, count: counts.mutants });
