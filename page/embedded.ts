import type { Report } from "../workflow/report/types.js";

/** Undoes the encoding of workflow/report/html.ts. */
export function embeddedReport(): Report {
  return JSON.parse(document.getElementById("report")!.textContent!, (_, value) => {
    if (typeof value?.$ === "string") return Number(value.$);
    return Array.isArray(value?.$floats) ? Float64Array.from(value.$floats) : value;
  });
}
