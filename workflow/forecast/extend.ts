import type { ModelDescription } from "../../runtime/description.js";
import type { Dataset } from "../data/types.js";
import type { Coverage } from "../sequential/coverage.js";
import { FutureCovariates } from "./covariates.js";
import type { Future } from "./future.js";

/** The fitted rows, with those to come after each sequence. */
export interface Extended {
  dataset: Dataset;
  /** The modelled rows that were fitted. Each sequence's rows to come begin at its `to`. */
  fitted: Coverage;
  horizon: number;
}

/** Adds rows in which every modelled series is missing. */
export function extend(dataset: Dataset, description: ModelDescription, future: Future): Extended {
  const { data, rowNames } = dataset;
  const { outlooks } = future;
  const horizon = outlooks[0].dates.length;
  const rows = data.rows + horizon * outlooks.length;
  const reader = new FutureCovariates(dataset, description, future);
  const covariates = outlooks.map((_, sequence) => reader.read(sequence));
  const fitted = outlooks.map(({ start, end }, sequence) => ({
    from: start + sequence * horizon + description.lagRows,
    to: end + sequence * horizon,
  }));
  const sequenceStarts = fitted.map(({ from }) => from - description.lagRows);

  const series = Object.entries(data.series).map(([name, given]) => {
    const width = given.values.length / data.rows;
    const values = new Float64Array(rows * width).fill(NaN);
    outlooks.forEach(({ start, end }, sequence) => {
      values.set(
        given.values.subarray(start * width, end * width),
        sequenceStarts[sequence] * width,
      );
      const isUnread = description.series.some((one) => one.name === name && one.onlyInFactors);
      const known = isUnread ? new Float64Array(0) : covariates[sequence].get(name);
      if (!known) return;
      const first = fitted[sequence].to * width;
      values.set(known, first);
      // No step reads the remaining rows, but a sampler takes no covariate with a gap.
      for (let cell = first + known.length; cell < first + horizon * width; cell++)
        values[cell] = values[cell - width];
    });
    return [name, { ...given, values }];
  });
  return {
    dataset: {
      ...dataset,
      data: { ...data, rows, sequenceStarts, series: Object.fromEntries(series) },
      rowNames: outlooks.flatMap(({ start, end, dates }) =>
        rowNames.slice(start, end).concat(dates),
      ),
    },
    fitted,
    horizon,
  };
}
