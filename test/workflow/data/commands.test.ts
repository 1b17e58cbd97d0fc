import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { CLI, SHORT, workspace } from "../../cli/stickle.js";
import { day, workbookOf } from "./write-workbook.js";

const { json, path, read, write } = workspace();
const FIT = ["fit", "markov-switching", ...SHORT, "--threads", "1"];
const values = [1.5, 2.25, 0.5, 1.75, 7.5, 8.25, 6.5, 9.75, 7.125, 1.25];
const drawsOf = (run: string) => read(`${run}/draws/chain-1.csv`);

it("draws the same from a workbook and a messy pipe, and updates as it fitted", () => {
  const rows = values.map((y, at) => [day(32905 + at), y]);
  // Enough for the library to hand the sheet to a web worker, if it were compressed.
  const notes = Array.from({ length: 3000 }, () => ["note ".repeat(40).trim()]);
  writeFileSync(path("book.xlsx"), workbookOf({ notes, rates: [["Date", "Rate"], ...rows] }));
  json(...FIT, "book.xlsx", "--out", "book");

  const lines = values.map((y, at) => `${at + 1}.2.1990;${String(y).replace(".", ",")}`);
  const input = ["Kurse", "", "Datum;Kurs", ...lines.reverse()].join("\r\n");
  const options = ["--date-format", "dmy", "--missing", "-99", "--drop-missing", "--out", "piped"];
  const { stderr } = spawnSync(process.execPath, [CLI, ...FIT, "-", ...options], {
    input,
    cwd: path(""),
    encoding: "utf8",
    env: { ...process.env, STICKLE_CACHE: path("cache") },
  });
  expect(stderr).toMatch(/^Read 10 rows \(1990-02-01 to 1990-02-10, daily\) from standard input/);
  expect(drawsOf("piped")).toBe(drawsOf("book"));

  write("later.csv", "Datum;Kurs\n12.2.1990;1,500\n11.2.1990;-99\n");
  expect(json("update", "piped", "later.csv").filtered).toMatchObject([{ date: "1990-02-12" }]);
}, 30_000);
