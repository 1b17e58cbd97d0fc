import { cpSync, existsSync } from "node:fs";
import { expect, it } from "vitest";
import { writeReport } from "../../../workflow/report/report.js";
import { inRepository, workspace } from "../../cli/stickle.js";

const { path, read, write, json } = workspace();
const copy = (name: string) =>
  cpSync(inRepository("test/formats/1/finished"), path(name), { recursive: true });

it("writes the page of a stored run into its folder", () => {
  copy("stored");
  const { file, bytes, sections, warnings } = json("report", "stored");
  expect(bytes).toBe(Buffer.byteLength(read(file)));
  expect(existsSync(path("stored/report.html"))).toBe(true);
  expect(sections.slice(0, 3)).toEqual(["Convergence", "The series", "Parameters in force"]);
  expect(warnings).toEqual([]);
});

it("says which file is damaged, and draws the rest", async () => {
  copy("cut");
  write("cut/rows.csv", read("cut/rows.csv").split("\n").slice(0, 30).join("\n"));
  const { sections, warnings } = await writeReport(path("cut"));
  expect(sections).toContain("Convergence");
  expect(warnings[0]).toMatch(/"The series" is left out.*rows\.csv is damaged/);
});

it("refuses what is no finished run, and a page that would replace another kind of file", async () => {
  const out = path("page.html");
  await expect(writeReport(path("absent"))).rejects.toThrow("There is no folder");
  await expect(writeReport(inRepository("test/formats/1/interrupted"), { out })).rejects.toThrow(
    "has not finished",
  );
  await expect(writeReport(path("stored"), { out: path("stored/rows.csv") })).rejects.toThrow(
    "does not end in .html",
  );
  expect(existsSync(out)).toBe(false);
});
