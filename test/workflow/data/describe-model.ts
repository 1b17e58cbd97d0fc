import type { ModelDescription, SeriesDescription } from "../../../runtime/description.js";

/** As much of a model as the reader looks at. */
export function modelWith(
  series: Partial<SeriesDescription>[],
  rest: Partial<ModelDescription> = {},
): ModelDescription {
  return {
    name: "model",
    source: "",
    constants: {},
    lagRows: Math.max(0, ...series.map((one) => one.lagRowsRead ?? 0)),
    series: series.map((one) => ({
      name: "y",
      type: "real",
      modelled: true,
      lagRowsRead: 0,
      leastLag: null,
      summarised: false,
      ...one,
    })),
    dimensions: [{ name: "t", kind: "rows" }],
    quantities: [],
    labelSets: [],
    reportInputs: [],
    steps: [],
    ...rest,
  } as ModelDescription;
}
