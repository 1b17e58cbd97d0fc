import type { ModelDescription, SeriesDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import { plural } from "../base/text.js";
import { requireSeries } from "../data/bindings.js";
import {
  readDataset,
  refuseDataOptions,
  type DataOptions,
  type TableDataset,
} from "../data/dataset.js";
import { rowWidth } from "../data/layout.js";
import { numberedLevels } from "../data/series.js";
import type { Table } from "../data/table.js";
import { UserError } from "../base/user-error.js";
import { fillPresample, type Presample } from "./presample.js";

export interface FrameOptions extends DataOptions {
  /** How many rows to give, presample rows included. By default, as many as the data has. */
  rows?: number;
  /** The lag rows of a series: one value for them all, or one for each, oldest first. */
  presample?: Record<string, Presample>;
  /** A vector's length, a matrix's side or a category's number of levels. */
  size?: Record<string, number>;
}

/** What a sampler is given to simulate into. Cells that are to be drawn hold NaN. */
export interface Frame extends TableDataset {
  /** How many rows are wanted. The data may have more, if the model's priors summarise them. */
  wantedRows: number;
}

export function buildFrame(
  description: ModelDescription,
  table: Table | undefined,
  options: FrameOptions,
): Frame {
  const { lagRows } = description;
  const sizes = readSizes(description, options);
  const presamples = Object.entries(options.presample ?? {}).map(
    ([name, value]) => [requireSeries(description, name, "--presample"), value] as const,
  );
  const file = readNeeded(description, table, options, sizes);
  const wantedRows = countRows(description, file, options.rows);
  const isSummarised = description.series.some((series) => series.summarised);
  const rows = isSummarised ? Math.max(wantedRows, file?.data.rows ?? 0) : wantedRows;
  const data = {
    rows,
    sequenceStarts: (file?.data.sequenceStarts ?? [0]).filter((start) => start < rows || !start),
    series: Object.fromEntries(
      description.series.map((series) => {
        const known = file?.data.series[series.name] ?? blankSeries(series, sizes.get(series));
        return [series.name, resized(known, rows * rowWidth(series.type, known.size))];
      }),
    ),
  };
  for (const [series, value] of presamples) fillPresample(data, series, lagRows, value);

  // The file's dates are kept only if they reach as far as the simulation.
  const dated = file && rows <= file.data.rows && file.rowHeading !== "row" ? file : undefined;
  return {
    data,
    wantedRows,
    rowNames: dated?.rowNames ?? Array.from({ length: rows }, (_, row) => String(row + 1)),
    rowHeading: dated?.rowHeading ?? "row",
    sequenceNames: file?.sequenceNames ?? ["1"],
    source: file?.source ?? "no data",
    bindings: file?.bindings ?? {},
    warnings: file?.warnings ?? [],
  };
}

type Sizes = Map<SeriesDescription, number | undefined>;

function readSizes(description: ModelDescription, options: FrameOptions): Sizes {
  const sizes: Sizes = new Map(
    description.series.map((one) => [
      one,
      one.type === "real" || one.type === "int" ? 1 : one.size,
    ]),
  );
  for (const [name, size] of Object.entries(options.size ?? {})) {
    const series = requireSeries(description, name, "--size");
    if (!Number.isInteger(size) || size < 1) {
      throw new UserError(`--size ${name}=${size} is not a size.`, "Give a whole number from 1.");
    }
    if ((sizes.get(series) ?? size) !== size) {
      throw new UserError(`The model fixes the size of ${name}.`, `Leave out --size ${name}.`);
    }
    sizes.set(series, size);
  }
  return sizes;
}

/** Reads from the file the series that cannot be simulated from nothing. */
function readNeeded(
  description: ModelDescription,
  table: Table | undefined,
  options: FrameOptions,
  sizes: Sizes,
): TableDataset | undefined {
  const lacks = description.series.map((series) => lackOf(series, options, sizes.get(series)));
  if (table) {
    const wanted = description.series.filter(({ name }, i) => lacks[i] || options.bind?.[name]);
    return readDataset(table, description, options, wanted);
  }
  refuseDataOptions(options, "Name it with --data FILE.");
  const lack = lacks.find((error) => error !== undefined);
  if (lack) throw lack;
  return undefined;
}

/** Why the series needs a data file, as the error to give if there is none. */
function lackOf(
  { name, type, modelled, summarised, lagRowsRead }: SeriesDescription,
  options: FrameOptions,
  size: number | undefined,
): UserError | undefined {
  if (!modelled) {
    return new UserError(
      `${name} is a covariate, so the model cannot simulate it.`,
      "Give a file that holds it with --data FILE.",
    );
  }
  if (summarised) {
    return new UserError(
      `The model uses a summary of the data, such as mean(${name}), so it needs data to start from.`,
      "Give a file with --data FILE, or write numbers in place of the summaries.",
    );
  }
  if (size === undefined) {
    return new UserError(
      `The model does not fix the ${type === "category" ? "number of levels" : "size"} of ${name}.`,
      `Give it with --size ${name}=3, or take it from a file with --data FILE.`,
    );
  }
  if (lagRowsRead > 0 && options.presample?.[name] === undefined) {
    return new UserError(
      `The model reads ${plural(lagRowsRead, "row")} of ${name} before the first that it draws.`,
      `Give a starting value with --presample ${name}=1, or take it from a file with --data FILE.`,
    );
  }
  return undefined;
}

function countRows(
  { series, dimensions, lagRows }: ModelDescription,
  file: TableDataset | undefined,
  asked: number | undefined,
): number {
  const hasRows = dimensions.some(({ kind }) => kind === "rows");
  const rows = asked ?? file?.data.rows;
  if (rows === undefined && !hasRows) return 0;
  if (rows === undefined) throw new UserError("How many rows?", "Add, for example, --rows 200.");
  if (!Number.isSafeInteger(rows) || rows <= lagRows) {
    throw new UserError(
      `--rows ${rows} leaves nothing to simulate.`,
      `Give a whole number above ${lagRows}` + (lagRows > 0 ? ": presample rows count." : "."),
    );
  }
  if (file && rows > file.data.rows && series.some(({ modelled }) => !modelled)) {
    throw new UserError(
      `--rows ${rows} is more than the ${plural(file.data.rows, "row")} of covariates in ${file.source}.`,
      "Ask for fewer rows, or give a longer file.",
    );
  }
  const cut = file?.data.sequenceStarts.find((start) => start < rows && rows <= start + lagRows);
  if (cut !== undefined) {
    throw new UserError(
      `--rows ${rows} ends among the presample rows of a sequence.`,
      `Use --rows ${cut} or --rows ${cut + lagRows + 1}.`,
    );
  }
  return rows;
}

function blankSeries({ type }: SeriesDescription, size = 1): Series {
  const values = new Float64Array(0);
  return type === "category" ? { values, size, levels: numberedLevels(size) } : { values, size };
}

function resized(series: Series, length: number): Series {
  const values = new Float64Array(length).fill(NaN);
  values.set(series.values.subarray(0, length));
  return { ...series, values };
}
