import { checkModel } from "../../compiler/index.js";
import { Random, type ModelDescription, type Sampler } from "../../runtime/index.js";
import { type Check, conditionalCheck, jointCheck } from "../../workflow/verify/index.js";
import { compile } from "../support/sampler.js";
import { frameOf, simulatedData } from "./data.js";
import { type Failure, Fault, failureOf } from "./failure.js";
import type { Case } from "./generate/model.js";

const CHAINS = 4;
const SWEEPS = 12;

function expectValid({ source, without }: Case): void {
  const error = checkModel(source, { name: "model", without }).find(
    ({ severity }) => severity === "error",
  );
  if (error) throw new Fault(error.code, `${error.message}\n${error.excerpt}`);
}

function expectNumbers(sampler: Sampler, description: ModelDescription): void {
  const densities = [sampler.logDensity(), sampler.logLikelihood()];
  if (!densities.every(Number.isFinite))
    throw new Fault(
      "log density",
      `The log density and likelihood are ${densities.join(" and ")}.`,
    );
  const rows = description.dimensions.find(({ kind }) => kind === "rows")!.name;
  for (const { name, axes, role } of description.quantities) {
    const values = sampler.read(name);
    // A path has no value in the lag rows, and a definition need have none where it is not used.
    // The last of several sequences may be too short for any of its rows to have the lags.
    const isPath = role !== "data" && axes[0] === rows;
    const checked = isPath
      ? values.subarray(values.length - values.length / sampler.size(rows))
      : values;
    const mayLackLags = isPath && role === "defined" && description.sequenceColumn !== undefined;
    if (!mayLackLags && !checked.every(Number.isFinite))
      throw new Fault(`${role} value`, `${name} is ${values.join(", ")}.`);
  }
}

function expectSameDensity(sampler: Sampler, kind: string, change: () => void): void {
  const before = sampler.logDensity();
  change();
  const after = sampler.logDensity();
  if (!(Math.abs(after - before) < 1e-8 * (1 + Math.abs(before))))
    throw new Fault(kind, `The log density went from ${before} to ${after}.`);
}

function expectInvariances(sampler: Sampler, { labelSets }: ModelDescription): void {
  expectSameDensity(sampler, "restore", () => {
    const snapshot = structuredClone(sampler.save());
    sampler.sweep(false);
    sampler.restore(snapshot);
  });
  for (const { name, exchangeable, unbounded } of labelSets) {
    if (!exchangeable || unbounded) continue;
    const size = sampler.size(name);
    const rotation = Array.from({ length: size }, (_, label) => (label + 1) % size);
    expectSameDensity(sampler, "relabel", () => sampler.relabel(name, rotation));
  }
}

function expectNoFailure({ status, detail, suspects }: Check, { steps }: ModelDescription): void {
  if (status !== "fail") return;
  const summaries = steps.filter(({ name }) => suspects.includes(name)).map((one) => one.summary);
  const kernel = /: ([^,.]*)/.exec(summaries[0] ?? "")?.[1] ?? "no step named";
  throw new Fault(kernel, [detail, ...summaries].join("\n"));
}

/** Compiles the model, and fits it to its own data from every start. */
export function tryCase(example: Case): Failure | undefined {
  return failureOf((enter) => {
    enter("check");
    expectValid(example);
    enter("emit");
    const module = compile(example.source, { without: example.without });
    const { description } = module;
    enter("simulate");
    const data = simulatedData(module, example);
    for (let chain = 0; chain < CHAINS; chain++) {
      enter("initialise");
      const sampler = module.createSampler(data, new Random(example.seed, chain));
      sampler.initialise(chain);
      expectNumbers(sampler, description);
      enter("sweep");
      for (let sweep = 0; sweep < SWEEPS; sweep++) {
        sampler.sweep(sweep < SWEEPS / 2);
        expectNumbers(sampler, description);
      }
      enter("invariance");
      expectInvariances(sampler, description);
    }
    enter("conditional check");
    expectNoFailure(
      conditionalCheck(module, { seed: example.seed, effort: 0, data: frameOf(example) }),
      description,
    );
  });
}

/** Puts the model to the joint test. `record` hears the verdict, which may be "not tested". */
export function tryJointly(
  example: Case,
  effort: number,
  record: (check: Check) => void,
): Failure | undefined {
  return failureOf((enter) => {
    enter("joint test");
    const module = compile(example.source, { without: example.without });
    const check = jointCheck(module, { seed: example.seed, effort, data: frameOf(example) });
    record(check);
    expectNoFailure(check, module.description);
  });
}
