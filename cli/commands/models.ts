import { listDataSets, listModels } from "../../workflow/inputs/bundled.js";
import { paragraph, wrap } from "../../workflow/base/text.js";
import type { Command } from "../command.js";

export const models: Command = {
  name: "models",
  operands: [],
  summary: "List the bundled models and data sets",
  example: "--json",
  options: [],
  run() {
    const bundled = listModels();
    const data = listDataSets();
    const width = Math.max(...bundled.map(({ name }) => name.length)) + 3;
    const lines = bundled.flatMap(({ name, topic, description }, i) => [
      ...(topic === bundled[i - 1]?.topic ? [] : ["", `${topic}:`]),
      ...wrap([`  ${name}`.padEnd(width), ...description.split(" ")], " ".repeat(width + 1)),
    ]);
    const text = [
      ...lines.slice(1),
      "",
      ...paragraph(`Data sets: ${data.join(", ")}`, "  "),
      "",
      "Use a name as MODEL or DATA. `stickle new NAME` copies a model out to edit.",
    ].join("\n");
    return { text, json: { models: bundled, data } };
  },
};
