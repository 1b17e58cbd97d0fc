import { SamplingError } from "../sampling-error.js";

/** `peak` is the row's largest log weight, which is not finite. */
export function noLabelError(name: string, peak: number, row: number | undefined): SamplingError {
  return peak === Infinity
    ? new SamplingError(
        `A value of ${name} gives the data an infinite density, in the step that draws it.`,
        "A variance may have collapsed onto repeated values: give it a prior that keeps it from 0, or declare the data as rounded.",
        row,
      )
    : new SamplingError(
        `No value of ${name} is possible: each has probability 0, in the step that draws it.`,
        `Check that the data lie in the support of their distribution, and that the model lets ${name} reach a state that can produce them.`,
        row,
      );
}

export function badWeightError(name: string, weight: number): SamplingError {
  return new SamplingError(
    `A starting or transition probability of ${name} is ${weight}.`,
    "Write the probabilities so that they are finite and never negative.",
  );
}

export function impossiblePathError(name: string, row: number): SamplingError {
  return new SamplingError(
    `The current path of ${name} makes a move of probability 0.`,
    "A concentration may be so small that probabilities underflow: give it a prior that keeps it from 0.",
    row,
  );
}

export function numericalFailure(
  name: string,
  step: string,
  hint: string = "The posterior may be improper, or its numbers out of range: tighten the priors, rescale the data, or add rounded if values are tied.",
): SamplingError {
  return new SamplingError(`The ${step} of ${name} has no proper distribution to draw from.`, hint);
}
