export { AgeFilter } from "./age-filter.js";
export { AgeTable } from "./age-table.js";
