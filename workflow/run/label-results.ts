import { columnName } from "./layout.js";
import type { LabelVariable } from "./labels/plan.js";
import type { LabelResults, Posterior } from "./posterior.js";
import { regimeName } from "./row-results.js";
import { sequenceOf } from "../data/sequences.js";

/** A label variable's likeliest regime at each of its sites, as columns of equal length. */
export type LabelColumns = Record<string, (string | number)[]>;

/** By label variable. Lag rows, which have no label, are left out. A point estimate has no probabilities. */
export function labelResults(posterior: Posterior): Record<string, LabelColumns> {
  return Object.fromEntries(
    posterior.labelSets.flatMap((labels) =>
      labels.plan.variables.map((variable) => [
        variable.name,
        columnsOf(posterior, labels, variable),
      ]),
    ),
  );
}

function columnsOf(
  posterior: Posterior,
  labels: LabelResults,
  variable: LabelVariable,
): LabelColumns {
  const { probabilities } = labels.naming;
  const likeliest = (site: number): number =>
    probabilities.reduce(
      (best, one, regime) => (one[site] > probabilities[best][site] ? regime : best),
      0,
    );
  const places = [...Array(variable.laneLength).keys()].filter((place) =>
    probabilities.some((one) => one[variable.firstSite + place] > 0),
  );
  const columns = siteColumns(posterior, variable, places);
  variable.lanes.forEach(({ position }, lane) => {
    const sites = places.map((place) => variable.firstSite + lane * variable.laneLength + place);
    const regimes = sites.map(likeliest);
    let name = columnName(variable.name, position);
    while (Object.hasOwn(columns, name)) name += "_model";
    columns[name] = regimes.map((regime) =>
      regime < labels.naming.regimes ? regime + 1 : regimeName(labels, regime),
    );
    if (posterior.options.map) return;
    columns[`${name}.probability`] = sites.map((site, at) => probabilities[regimes[at]][site]);
  });
  return columns;
}

/** The data's own names for the sites: dates or row numbers, or the levels of a category. */
function siteColumns(
  { dataset, layout }: Posterior,
  variable: LabelVariable,
  places: number[],
): LabelColumns {
  const { data, rowHeading, rowNames, sequenceNames } = dataset;
  if (variable.byRows) {
    const sequence = (row: number): string | number => {
      const { sequence = 1 } = sequenceOf(dataset, row);
      return sequenceNames?.[sequence - 1] ?? sequence;
    };
    return {
      [rowHeading]: places.map((row) => rowNames[row]),
      ...(data.sequenceStarts.length > 1 && { sequence: places.map(sequence) }),
    };
  }
  const { axes } = layout.quantity(variable.name);
  const { levelsOf } = layout.description.dimensions.find(({ name }) => name === axes[0]) ?? {};
  const levels = levelsOf && axes.length === 1 ? data.series[levelsOf].levels : undefined;
  if (levels) return { [levelsOf as string]: places.map((place) => levels[place]) };
  return { position: places.map((place) => place + 1) };
}
