export { GroupMoves } from "./group-moves.js";
export { KeyCounts } from "./key-counts.js";
export { KeyedChoice } from "./keyed-choice.js";
export { Keys } from "./keys.js";
export { Partition } from "./partition.js";
export { PartitionMoves } from "./partition-moves.js";
