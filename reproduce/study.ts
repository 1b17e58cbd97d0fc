/** What every table is given. */
export interface Study {
  dataFolder: string;
  /** Finished work is kept here, so that a run which was stopped goes on where it was. */
  workFolder: string;
  /** Multiplies each table's own effort. */
  effort: number;
}

export interface Table {
  header: string[];
  /** Each line as soon as it is known. */
  lines(study: Study): AsyncGenerator<string[]>;
}

/** The tables of one page of the docs, by name. */
export type Tables = Record<string, Table>;

export function withError(value: number | null, error: number | null): string {
  return `${value?.toFixed(2) ?? "-"} (${error?.toFixed(2) ?? "-"})`;
}
