import { describe, expect, it } from "vitest";
import { listModels } from "../../workflow/bundled.js";
import { workspace } from "./stickle.js";

const { json } = workspace();

describe("the Try line of a bundled model runs", () => {
  it.each(listModels())("$name", ({ name, example }) => {
    const [, ...words] = example.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    expect(words.slice(0, 2)).toEqual(["fit", name]);
    for (const option of ["--method", "--chains", "--warmup", "--draws"])
      if (words.includes(option)) words.splice(words.indexOf(option), 2);
    const { variables } = json(...words, "--chains", "1", "--warmup", "20", "--draws", "20");
    expect(variables.log_likelihood.mean).toSatisfy(Number.isFinite);
  });
});
