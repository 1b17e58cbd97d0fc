import type { IdleStep } from "../../../plan/rules/paths/idle-paths.js";
import type { Code } from "../../code.js";
import { writeGroup } from "../../recursions.js";
import { writeNode } from "../../simulate.js";

export function writeIdleStep(code: Code, { writes }: IdleStep): void {
  for (const group of code.unit.graph.order) {
    const nodes = group.nodes.filter(({ variable }) => variable && writes.includes(variable));
    writeGroup(code, { ...group, nodes }, writes, (node) => writeNode(code, node));
  }
}
