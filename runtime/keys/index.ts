export { KeyCounts } from "./key-counts.js";
export { Keys } from "./keys.js";
export { Partition } from "./partition.js";
export { PartitionMoves } from "./partition-moves.js";
