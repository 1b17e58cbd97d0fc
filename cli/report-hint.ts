import { shellPath } from "../workflow/base/shell.js";

export function reportHint(folder: string): string {
  return `For a page of figures: stickle report ${shellPath(folder)}`;
}

/** A one-file sampler draws nothing, and may run where there is no Stickle. */
export function oneFileReportHint(folder: string): string {
  return `For a page of figures, where Stickle is installed: stickle report ${shellPath(folder)}`;
}
