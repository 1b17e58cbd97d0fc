import type { QuantityDescription } from "../../runtime/description.js";
import type { LabelColumns } from "../run/label-results.js";
import { heldSites } from "../run/labels/naming.js";
import { isMatched, sitesSlot } from "../run/labels/plan.js";
import { columnName } from "../run/layout.js";
import { savedDraws, type LabelResults, type Posterior } from "../run/posterior.js";
import { drawOf } from "../run/record/ragged.js";
import { regimeName, type MissingCell, type RowResults } from "../run/row-results.js";
import { elements, type Variable } from "../run/variables.js";
import { csvLine } from "../base/csv.js";
import type { Dataset } from "../data/types.js";

/** One chain's draws, in CmdStan's layout. */
export function* chainTable(
  { layout, options, chains }: Posterior,
  variables: Variable[],
  chain: number,
): Iterable<string> {
  const settings = {
    model: layout.description.name.replace(/[^\p{L}\p{N}_.-]/gu, "_"),
    method: "sample",
    num_samples: options.draws * options.thin,
    num_warmup: options.warmup,
    save_warmup: 0,
    thin: options.thin,
    algorithm: "gibbs",
    id: chain + 1,
    seed: options.seed,
    metric: "unit_e",
  };
  for (const [key, value] of Object.entries(settings)) yield `# ${key} = ${value}\n`;
  yield csvLine(["lp__", ...variables.map(({ column }) => column)]);
  const { logDensity } = chains[chain].quantities;
  for (let draw = 0; draw < options.draws; draw++) {
    yield csvLine([logDensity[draw], ...variables.map((each) => each.chains[chain][draw])], "NaN");
  }
}

/** One chain's draws of a saved quantity: a line a draw. */
export function* pathTable(
  posterior: Posterior,
  path: QuantityDescription,
  chain: number,
): Iterable<string> {
  const columns = elements(posterior.layout.shape(path.axes), "first");
  yield csvLine(columns.map(({ position }) => columnName(path.name, position)));
  for (const values of savedDraws(posterior, path, chain)) {
    yield csvLine(
      columns.map(({ offset }) => values[offset]),
      "NaN",
    );
  }
}

/** An unbounded set in long format: a line for each regime in use in each draw. */
export function* regimeTable(labels: LabelResults, draws: number): Iterable<string> {
  const { plan, records, naming } = labels;
  const shown = [...plan.values.entries()].filter(([, { take }]) => take !== "largest");
  yield csvLine([
    ...[".chain", ".iteration", ".label", ".regime"],
    ...plan.variables.map(({ name }) => `${name}.count`),
    ...shown.map(([, { name, position, take }]) =>
      take === "diagonal" ? `${name}.self` : columnName(name, position),
    ),
  ]);
  const slots = [
    ...plan.variables.map((_, variable) => sitesSlot(plan, variable)),
    ...shown.map(([index]) => index),
  ];
  const named = new Map(naming.draws.map((each) => [each.chain * draws + each.draw, each]));
  for (const [chain, record] of records.entries()) {
    for (let draw = 0; draw < draws; draw++) {
      const entries = drawOf(record.entries, draw);
      const regimeOf = named.get(chain * draws + draw)?.regimeOf;
      for (let label = 0; label * plan.entryWidth < entries.length; label++) {
        if (plan.sites > 0 && heldSites(plan, entries, label) === 0) continue;
        const number = regimeOf?.[label] ?? label;
        const name = regimeOf || !isMatched(plan.set) ? regimeName(labels, number) : "";
        const values = slots.map((slot) => entries[label * plan.entryWidth + slot]);
        yield csvLine([chain + 1, draw + 1, number + 1, name, ...values], "NaN");
      }
    }
  }
}

export function* rowTable(results: RowResults, dataset: Dataset): Iterable<string> {
  const { sequenceStarts } = dataset.data;
  const columns = Object.values(results);
  const several = sequenceStarts.length > 1;
  yield csvLine([dataset.rowHeading, ...(several ? ["sequence"] : []), ...Object.keys(results)]);
  let sequence = 0;
  for (const [row, name] of dataset.rowNames.entries()) {
    if (sequenceStarts[sequence] === row) sequence++;
    yield csvLine([name, ...(several ? [sequence] : []), ...columns.map((each) => each[row])]);
  }
}

export function* labelTable(columns: LabelColumns): Iterable<string> {
  const cells = Object.values(columns);
  yield csvLine(Object.keys(columns));
  for (const site of cells[0].keys()) yield csvLine(cells.map((column) => column[site]));
}

export function* missingTable(cells: MissingCell[], dataset: Dataset): Iterable<string> {
  yield csvLine([dataset.rowHeading, "position", "series", "mean", "q05", "q95", "likeliest"]);
  for (const { row, series, mean, q05, q95, likeliest } of cells) {
    yield csvLine([dataset.rowNames[row], row + 1, series, mean, q05, q95, likeliest ?? ""]);
  }
}
