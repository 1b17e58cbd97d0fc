import type { ModelData } from "../../runtime/sampler.js";
import type { FileFormat } from "./format.js";

/** The data as read, with what is needed to speak of it in the user's terms. */
export interface Dataset {
  data: ModelData;
  /** The data's own dates, or row numbers: one a row. */
  rowNames: string[];
  /** What the row names are: "date", "year", "row". */
  rowHeading: string;
  /** Such as "monthly" or "irregular", if the rows are dated. */
  frequency?: string;
  /** The name of the file that was read. */
  source: string;
  /** How it was read. */
  format?: FileFormat;
  /** What was done in reading it that needs no warning, such as passing over a title. */
  notes?: string[];
  /** The column or expression that feeds each `data` name. */
  bindings: Record<string, string>;
  /** By vector series, the column or formula behind each element, unless they are `y.1`, `y.2`, ... */
  elements?: Record<string, string[]>;
  warnings: string[];
  /** Each sequence's value in the column that the model splits rows by, if it does. */
  sequenceNames?: string[];
  lastCells?: LastCells;
}

/** The file's last cells as written, which a covariate's `diff` or `lag` needs for later rows. */
export interface LastCells {
  /** The dataset's rows when they were taken. */
  rows: number;
  /** By sequence: the columns that covariates read, each with the same number of cells. */
  sequences: { name: string; cells: string[] }[][];
}
