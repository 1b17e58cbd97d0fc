import { cpSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { forecast, resume, summary, update } from "../../index.js";
import { FORMAT_VERSION } from "../../workflow/folder/manifest.js";
import { inRepository, workspace } from "../cli/stickle.js";

const { path, read } = workspace();
const versions = readdirSync(inRepository("test/formats")).filter((name) => /^\d+$/.test(name));

it("has samples of the present format", () => {
  expect(versions).toContain(String(FORMAT_VERSION));
});

describe.each(versions)("a folder of format %s", (version) => {
  const copy = (sample, name) => {
    cpSync(inRepository(`test/formats/${version}/${sample}`), path(name), { recursive: true });
    return path(name);
  };
  const densities = (name) => read(`${name}/draws/chain-1.csv`).match(/^-?[\d.]+/gm);
  const resumed = async (folder, options = {}) => {
    const notes = [];
    const fit = await resume(folder, {
      ...options,
      threads: 1,
      onNote: (note) => notes.push(note),
    });
    expect(notes.join()).not.toMatch(/damaged|from their seeds/);
    return { ...fit.summary, notes: notes.join() };
  };

  it("is summarised, forecast and updated", async () => {
    const folder = copy("finished", `read-${version}`);
    expect(summary(folder)).toMatchObject({ model: "infinite-hmm", rows: 60, last_row: "1930" });
    const [next] = (await forecast(folder, { horizon: 1, draws: 200 })).forecast.rows;
    // The Nile's flow in those years lay between these.
    expect([next.date, next.series.y.q50 > 456, next.series.y.q50 < 1370]).toEqual([
      "1931",
      true,
      true,
    ]);
    const { filtered, log_predictive } = await update(folder, "nile", { to: 1932 });
    expect(filtered.map(({ date }) => date)).toEqual(["1931", "1932"]);
    expect(log_predictive).toSatisfy(Number.isFinite);
  });

  it("is lengthened from its checkpoints", async () => {
    const name = `longer-${version}`;
    const folder = copy("finished", name);
    const before = densities(name);
    expect((await resumed(folder, { draws: 45 })).notes).toContain("by chain: 70, 70");
    expect(densities(name).slice(0, 40)).toEqual(before);
    expect(read(`${name}/paths/s/chain-1.csv`).trimEnd().split("\n")).toHaveLength(46);
  });

  it("is resumed if it was interrupted", async () => {
    const folder = copy("interrupted", `cut-${version}`);
    expect(() => summary(folder)).toThrow("has not finished");
    const { notes, draws, variables } = await resumed(folder);
    expect([notes, draws]).toEqual([expect.stringMatching(/by chain: (0, )?[1-9]/), 40]);
    expect(variables.log_likelihood.mean).toSatisfy(Number.isFinite);
  });
});
