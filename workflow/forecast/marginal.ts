import type { ModelDescription } from "../../runtime/description.js";
import type { ModelData } from "../../runtime/sampler.js";
import { traitsOf } from "../compile/traits.js";
import { planSource } from "../compile/compile.js";
import { didYouMean } from "../base/did-you-mean.js";
import { elementsOf, type Element } from "./subjects.js";
import type { ModelSource } from "../inputs/load.js";
import { UserError } from "../base/user-error.js";

const MOST_LISTED = 8;

/** The modelled cells of a row that `--given` names: elements, or whole series. */
export function chosenElements(
  names: readonly string[],
  description: ModelDescription,
  data: ModelData,
): Element[] {
  const elements = elementsOf(description, data);
  const chosen = names.flatMap((written) => {
    const name = written.replace(/\s/g, "");
    const found = elements.filter((one) => one.name === name || one.series === name);
    if (found.length > 0) return found;
    if (description.series.some((one) => !one.modelled && one.name === name.split("[")[0])) {
      throw new UserError(
        `--given ${written}: it is a covariate, on which the model already conditions.`,
        "Leave it out. A forecast takes the values of covariates from --future FILE.",
      );
    }
    const choices = elements.map((one) => one.name);
    const more = choices.length > MOST_LISTED ? ", ..." : ".";
    throw new UserError(
      `--given ${written}: ${description.name} models no data of that name.`,
      `${didYouMean(name, choices)}Choose from ${choices.slice(0, MOST_LISTED).join(", ")}${more}`,
    );
  });
  return [...new Set(chosen)];
}

/** Refuses a part of a series whose density the model does not give apart from the rest. */
export function requireMarginal(
  names: readonly string[],
  source: ModelSource,
  description: ModelDescription,
  data: ModelData,
): void {
  const chosen = chosenElements(names, description, data);
  const others = elementsOf(description, data).filter(
    (one) => !chosen.some(({ name }) => name === one.name),
  );
  const overrides = Object.entries(description.switches.set);
  const set = Object.fromEntries(overrides.map(([name, value]) => [name, Number(value)]));
  const traits = traitsOf(planSource(source, { set }).plan.graph);
  const isMatrix = (series: string): boolean =>
    description.series.some(({ name, type }) => name === series && type === "matrix");
  const split = chosen.find(
    ({ series }) =>
      isMatrix(series) ||
      (!traits.get(series)?.isSeparable && others.some((one) => one.series === series)),
  );
  if (!split) return;
  throw new UserError(
    `--given cannot condition on ${split.name} apart from the rest of ${split.series}.`,
    "It takes single numbers, and the elements of a vector that is Normal or is drawn element by element.",
  );
}

/** The data with every modelled cell emptied but the chosen ones. Lag rows stay as they are. */
export function keepingOnly(
  chosen: readonly Element[],
  description: ModelDescription,
  data: ModelData,
): ModelData {
  const series = { ...data.series };
  for (const { name } of description.series.filter(({ modelled }) => modelled)) {
    const values = series[name].values.slice();
    const width = values.length / data.rows;
    const kept = chosen.filter((one) => one.series === name).map(({ position }) => position);
    data.sequenceStarts.forEach((start, sequence) => {
      const end = data.sequenceStarts[sequence + 1] ?? data.rows;
      for (let cell = (start + description.lagRows) * width; cell < end * width; cell++)
        if (!kept.includes(cell % width)) values[cell] = NaN;
    });
    series[name] = { ...series[name], values };
  }
  return { ...data, series };
}
