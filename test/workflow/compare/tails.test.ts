import { expect, it, vi } from "vitest";
import type * as Library from "../../../index.js";
import { inRepository, workspace } from "../../cli/stickle.js";
import { csv, ROWS } from "./fixtures.js";

const { path, write } = workspace();
vi.stubEnv("STICKLE_CACHE", path("cache"));
const { compare }: typeof Library = await import(inRepository("dist/index.js"));

it("warns of a predictive mean that does not exist, and not of tails that are merely fat", async () => {
  write("data.csv", csv(ROWS));
  const models = Object.entries({ wild: 1, fat: 4 }).map(([name, df]) => ({
    name,
    text: `index t in rows\ndata y[t]\nmu ~ Normal(0, sd: 1)\ny[t] ~ StudentT(mu, df: ${df}, scale: 1)`,
  }));
  const options = { scoreFrom: 1971, bind: { y: "b" }, effort: 0.1, replicates: 2, threads: 1 };
  const { warnings } = await compare(models, path("data.csv"), { ...options, out: path("out") });
  expect(warnings.filter((warning) => warning.includes("may not exist"))).toEqual([
    expect.stringContaining("predictive means of wild"),
  ]);
});
