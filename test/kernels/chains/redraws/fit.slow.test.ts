import { expect, test } from "vitest";
import { SHORT, workspace } from "../../../cli/stickle.js";

const { stickle, json, read, write } = workspace();

/** Two founders, four copies of each, and a gap in one copy of each. */
const SITES = Array.from({ length: 12 }, (_, site) =>
  [0, 0, 0, 0, 1, 1, 1, 1].map((founder) => String((founder + site) % 2)),
);
SITES[5][0] = SITES[5][7] = "";
write(
  "panel.csv",
  ["snp,a,b,c,d,e,f,g,h", ...SITES.map((cells, site) => `rs${site},${cells}`)].join("\n"),
);

function rowOf(folder: string, site: number): Record<string, number> {
  const [header, ...lines] = read(`${folder}/rows.csv`)
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(header.map((name, column) => [name, Number(lines[site][column])]));
}

test.each(["inf", "4"])(
  "rows.csv has the imputed cells and the clusters of each site, with K = %s",
  (K) => {
    json(
      "fit",
      "haplotype-mosaic",
      "panel.csv",
      "--bind",
      "x=a..",
      "--set",
      `K=${K}`,
      "-o",
      K,
      ...SHORT,
    );
    const row = rowOf(K, 5);
    expect(row["x.1.mean"]).toBeGreaterThan(0.7);
    expect(row["x.8.mean"]).toBeLessThan(0.3);
    expect(row["x.2.mean"]).toBe(1);
    expect(Math.round(row["z.occupied.mean"])).toBe(2);
    expect(row["z.change.mean"]).toBeLessThan(0.2);
  },
);

test("a range of columns must run forwards", () => {
  const { status, stderr } = stickle("fit", "haplotype-mosaic", "panel.csv", "--bind", "x=h..a");
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/a comes before h[^]*Write the range as a\.\.h/);
});
