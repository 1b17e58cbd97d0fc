import { ModelError } from "../../compiler/index.js";
import { parseModel } from "../../grammar/index.js";
import { loadSampler, planSource, type LoadedSampler } from "../compile/compile.js";
import type { ModelSource } from "../inputs/load.js";
import { requireRowOrder } from "../sequential/row-order.js";
import { UserError } from "../base/user-error.js";
import { dealOut } from "./scopes.js";
import type { CompareOptions } from "./settings.js";
import { traitsOf, type SeriesTraits } from "../compile/traits.js";

/** A model with one value for each constant. */
export interface Candidate {
  name: string;
  source: ModelSource;
  sampler: LoadedSampler;
  traits: Map<string, SeriesTraits>;
}

type Constants = [name: string, value: number][];

export async function compileCandidates(
  sources: readonly ModelSource[],
  { set = {}, without }: CompareOptions,
): Promise<Candidate[]> {
  if (sources.length === 0)
    throw new UserError("There is no model to compare.", "Give one or more.");
  const holders = sources.map((source) => ({ source, names: constantsOf(source) }));
  const dealt = dealOut("--set", "const named", set, holders);
  const candidates: Candidate[] = [];
  for (const [at, source] of sources.entries()) {
    const isAmbiguous = sources.some((other) => other !== source && other.name === source.name);
    for (const constants of gridOf([...dealt[at]].map(([name, { value }]) => [name, value]))) {
      const written = constants.map(
        ([key, value]) => `${key}=${value === Infinity ? "inf" : value}`,
      );
      const name = [isAmbiguous ? source.file : source.name, ...written].join(" ");
      if (candidates.some((other) => other.name === name)) {
        throw new UserError(
          `${name} is given twice.`,
          "Keep one. To enter a model twice with different data, copy it under another name.",
        );
      }
      candidates.push(await compileCandidate(name, source, constants, without));
    }
  }
  return candidates;
}

function constantsOf(source: ModelSource): string[] {
  const { statements, mistakes } = parseModel(source.text);
  // A broken line may be the const in question, so the model's own mistakes are shown first.
  if (mistakes.length > 0) planSource(source, {});
  return statements.flatMap((line) => (line.kind === "const" ? [line.name.text] : []));
}

function gridOf(lists: [name: string, values: number | readonly number[]][]): Constants[] {
  let grid: Constants[] = [[]];
  for (const [name, given] of lists) {
    const values = [given].flat();
    if (values.length === 0)
      throw new UserError(`--set ${name} has no value.`, "Give one or more.");
    grid = grid.flatMap((point) => values.map((value): Constants => [...point, [name, value]]));
  }
  return grid;
}

async function compileCandidate(
  name: string,
  source: ModelSource,
  constants: Constants,
  without: CompareOptions["without"],
): Promise<Candidate> {
  const options = { set: Object.fromEntries(constants), without };
  try {
    const { plan, description } = planSource(source, options);
    requireRowOrder(description, "scored out of sample");
    const sampler = await loadSampler(source, options);
    return { name, source, sampler, traits: traitsOf(plan.graph) };
  } catch (error) {
    if (error instanceof ModelError && constants.length > 0)
      error.message = `${name} does not compile.\n${error.message}`;
    throw error;
  }
}

/** Runs `action`, and has a mistake that it finds name the candidate. */
export function onBehalfOf<Result>({ name }: Candidate, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`For ${name}: ${error.message}`, error.hint);
  }
}
