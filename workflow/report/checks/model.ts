import type { PlannedModel } from "../../../compiler/index.js";
import { planSource } from "../../compile/compile.js";
import type { RunContext } from "../context.js";
import { fitCommand } from "./command.js";
import type { ModelRecord } from "./types.js";

const plans = new WeakMap<RunContext, PlannedModel>();

/** The plan that this release makes for the model as it was fitted. */
export function planOf(context: RunContext): PlannedModel {
  const { name, source: text, switches } = context.description;
  const overrides = Object.entries(switches.set).map(([key, value]) => [key, Number(value)]);
  const planned =
    plans.get(context) ??
    planSource(
      { name, file: name, text },
      {
        set: Object.fromEntries(overrides),
        without: switches.without,
        method: context.manifest.options.map && "map",
      },
    );
  plans.set(context, planned);
  return planned;
}

export async function buildModel(context: RunContext): Promise<ModelRecord> {
  const { description, manifest, summary, dataset } = context;
  const { explanation, description: current } = planOf(context);
  const isAsRun = JSON.stringify(current.steps) === JSON.stringify(description.steps);
  const { command, commandNotes } = await fitCommand(manifest, summary, dataset);
  if (isAsRun) {
    const { steps, notes: planNotes } = explanation;
    return { text: description.source, steps, planNotes, command, commandNotes };
  }
  return {
    text: description.source,
    steps: description.steps.map(({ writes, summary, integratesOut }) => ({
      variables: writes,
      kernel: summary,
      conjugate_pair: null,
      reason: null,
      integrated_out: integratesOut,
    })),
    planNotes: ["These are the steps that the run recorded. This release plans others."],
    command,
    commandNotes: [
      ...commandNotes,
      "This release's sampler gives other draws of the same posterior.",
    ],
  };
}
