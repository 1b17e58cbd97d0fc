export { AgeFilter } from "./age-filter.js";
export { AgeTable } from "./age-table.js";
export { StayCounts } from "./stay-counts.js";
export { drawOwnShare } from "./own-share.js";
