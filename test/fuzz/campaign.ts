import fc from "fast-check";
import type { Failure } from "./failure.js";

const SHRINKING_MILLISECONDS = 20_000;

export interface Finding<Example> extends Failure {
  /** The smallest example found that fails in this way. */
  example: Example;
  /** The seeds of the examples that did. */
  seeds: number[];
}

export interface Campaign<Example> {
  examples: fc.Arbitrary<Example>;
  attempt(example: Example): Failure | undefined | Promise<Failure | undefined>;
  /** Example n has the seed `seed + n`, so that it can be run again alone. */
  seed: number;
  count: number;
  onStart?(done: number): void;
  onFinding?(finding: Finding<Example>): void;
}

/** Tries every example, going on after a failure, and shrinks the first failure of each kind. */
export async function findFailures<Example>(
  campaign: Campaign<Example>,
): Promise<Finding<Example>[]> {
  const findings = new Map<string, Finding<Example>>();
  for (let seed = campaign.seed; seed < campaign.seed + campaign.count; seed++) {
    campaign.onStart?.(seed - campaign.seed);
    let finding: Finding<Example> | undefined;
    const passes = async (example: Example): Promise<boolean> => {
      const failure = await campaign.attempt(example);
      if (!failure || (finding && failure.kind !== finding.kind)) return true;
      const known = findings.get(failure.kind);
      known?.seeds.push(seed);
      if (!known) finding = { ...failure, example, seeds: [seed] };
      return known !== undefined;
    };
    let deadline = Infinity;
    const property = fc.asyncProperty(campaign.examples, async (example) => {
      if (finding) deadline = Math.min(deadline, Date.now() + SHRINKING_MILLISECONDS);
      return Date.now() > deadline || passes(example);
    });
    const { errorInstance } = await fc.check(property, { seed, numRuns: 1 });
    if (!finding && errorInstance) throw errorInstance;
    if (!finding) continue;
    findings.set(finding.kind, finding);
    campaign.onFinding?.(finding);
  }
  return [...findings.values()];
}

export function formatFinding<Example extends { source: string }>({
  kind,
  detail,
  example,
  seeds,
}: Finding<Example>): string {
  const { source, ...settings } = example;
  const shown = JSON.stringify({ ...settings, columns: undefined });
  return `--- ${kind} (seed ${seeds[0]})\n${detail}\n\n${source.trimEnd()}\n# ${shown}\n`;
}
