import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { inRepository, workspace } from "../../cli/stickle.js";
import { launchBrowser, openPage, type OpenedPage } from "./browser.js";
import { pointsOf } from "./read-plot.js";

const { path, read, write, json } = workspace();
const BRIEF = ["--chains", "1", "--warmup", "10", "--draws", "10"];
const TWO_LEVELS = `index k in 1..2
data y[t]
P[k] ~ Dirichlet(1 + 50 * onehot(k))
mu[k] ~ Normal(0, sd: 10)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], sd: 1)
`;

let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function reportOf(folder: string, name: string): Promise<OpenedPage> {
  expect(json("report", folder, "-o", name).warnings).toEqual([]);
  return openPage(browser, path(name));
}

async function savedSvg(page: Page, section: string, name: string): Promise<OpenedPage> {
  const download = page.waitForEvent("download");
  await page.locator(`#${section} button`).first().click();
  await (await download).saveAs(path(name));
  return openPage(browser, path(name), { ready: "svg" });
}

function expectClose(drawn: number[], values: number[], tolerance: number): void {
  expect(drawn).toHaveLength(values.length);
  expect(Math.max(...drawn.map((one, at) => Math.abs(one - values[at])))).toBeLessThan(tolerance);
}

describe("the report of a stored run", () => {
  const folder = inRepository("test/formats/1/finished");
  const [names, ...lines] = readFileSync(`${folder}/rows.csv`, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const column = (name: string) => lines.map((line) => Number(line[names.indexOf(name)]));
  const stored = (name: string) => JSON.parse(readFileSync(`${folder}/${name}`, "utf8"));
  let opened: OpenedPage;
  beforeAll(async () => void (opened = await reportOf(folder, "stored.html")));
  const drawn = async (section: string, mark: string, axis: number) =>
    (await pointsOf(opened.page, section, mark)).map((point) => point[axis]);

  it("opens with no error and no request, and leads with the verdict", async () => {
    expect([...opened.errors, ...opened.requests]).toEqual([]);
    const first = await opened.page.locator("section").first().innerText();
    expect(first).toMatch(/^The run has not converged/);
    expect(first).toContain(stored("summary.json").warnings[0]);
  });

  it("draws the data on its years", async () => {
    expectClose(await drawn("series", "data", 0), column("year"), 0.001);
    expectClose(await drawn("series", "data", 1), stored("data.json").data.series.y.values, 0.02);
  });

  it("shades the stretches that the summary gives each regime", async () => {
    for (const { name, spans } of stored("summary.json").labels.s.regimes) {
      if (spans.length === 0) continue;
      const edges = spans.flatMap(({ from, to }: any) => [from - 0.5, Number(to) + 0.5]);
      expectClose(await drawn("series", `likeliest ${name}`, 0), edges, 0.001);
    }
  });

  it("draws the probabilities of change, and a parameter with its band", async () => {
    const changes = column("s.change");
    const years = column("year").filter((_, row) => changes[row] > 0);
    expectClose(await drawn("series", "changes", 0), years, 0.001);
    expectClose(await drawn("series", "changes", 1), changes.filter(Boolean), 0.00051);
    expectClose(await drawn("inForce", "mu", 1), column("s.mu.mean"), 0.02);
    const outline = [...column("s.mu.q95"), ...column("s.mu.q05").reverse()];
    expectClose(await drawn("inForce", "band of mu", 1), outline, 0.02);
  });

  it("saves a figure as an SVG that stands alone, legend and all", async () => {
    const { page, errors, requests } = await savedSvg(opened.page, "series", "series.svg");
    expect([...errors, ...requests]).toEqual([]);
    expect(read("series.svg")).not.toMatch(/<(style|script|foreignObject)|var\(/);
    expect(await page.locator('[aria-label="legend"]').textContent()).toContain("Regime 1");
    const outline = (one: Page) =>
      one.locator('[aria-description="data"] path').first().getAttribute("d");
    expect(await outline(page)).toBe(await outline(opened.page));
  });
});

it("keeps markup in column names, sequence names and comments as text", async () => {
  const column = "</script><img src=x onerror=alert(1)> $& \u0001";
  const comment = "# <!--<script></title></script><b id=bold>&amp;";
  const rows = Array.from(
    { length: 40 },
    (_, row) => `<i>${row >> 5},${(row >> 3) % 2 ? 4 : 0}.${row}`,
  );
  write("a&lt;.csv", [`group,${column}`, ...rows].join("\n"));
  write("marked.stk", `${comment}\nindex t in rows by group\n${TWO_LEVELS}`);
  json("fit", "marked.stk", "a&lt;.csv", ...BRIEF, "--out", "marked");
  const { page, errors, requests } = await reportOf("marked", "marked.html");
  expect(await page.title()).toBe("marked on a&lt;.csv");
  const text = await page.locator("main").textContent();
  for (const written of [column, "<i>0", comment]) expect(text).toContain(written);
  expect(await page.locator("img, i, #bold").count()).toBe(0);
  const saved = await savedSvg(page, "series", "marked.svg");
  expect(await saved.page.locator("parsererror, img").count()).toBe(0);
  expect([...errors, ...requests, ...saved.errors, ...saved.requests]).toEqual([]);
});

it("shows a spike and a break among 100,000 rows, in a small page", async () => {
  const level = (row: number) => (row === 12_345 ? -9 : row < 60_050 ? 0 : 8);
  const rows = Array.from({ length: 100_000 }, (_, at) => level(at + 1) + Math.sin(at * at));
  write("long.csv", ["y", ...rows.map((value) => value.toFixed(3))].join("\n"));
  write("long.stk", `index t in rows\n${TWO_LEVELS}`);
  json("fit", "long.stk", "long.csv", ...BRIEF, "--out", "long");
  const { page, errors } = await reportOf("long", "long.html");
  expect(errors).toEqual([]);
  expect(read("long.html").length).toBeLessThan(2e6);
  const [lowest] = (await pointsOf(page, "series", "data")).sort((a, b) => a[1] - b[1]);
  expectClose(lowest, [12_345, rows[12_344]], 0.2);
  expectClose((await pointsOf(page, "series", "changes")).flat(), [60_050, 1], 0.01);
});

it("samples in a page that imports a one-file sampler, as Node does", async () => {
  write("levels.stk", `index t in rows\n${TWO_LEVELS}`);
  json("compile", "levels.stk", "-o", "sampler.mjs");
  const y = [0.1, -0.3, 0.2, 0.4, 6.1, 5.8, 6.4, 5.9];
  const options = { chains: 2, warmup: 20, draws: 50 };
  const html = `<!doctype html><link rel="icon" href="data:,"><script type="module">
    import { sample } from "./sampler.mjs";
    const { rows } = await sample(${JSON.stringify({ y })}, ${JSON.stringify(options)});
    document.body.appendChild(document.createElement("output")).append(rows["s.mu.mean"].join());
  </script>`;
  const server = createServer(({ url }, response) => {
    const isPage = url === "/";
    response.setHeader("Content-Type", isPage ? "text/html" : "text/javascript");
    response.end(isPage ? html : read("sampler.mjs"));
  }).listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    const { page, errors, requests } = await openPage(browser, address, { ready: "output" });
    expect(errors).toEqual([]);
    expect(requests).toEqual([`${address}sampler.mjs`]);
    const means = (await page.locator("output").innerText()).split(",").map(Number);
    // Each level is the mean of four rows with unit variance, under a wide prior.
    expectClose(means, [0.1, 0.1, 0.1, 0.1, 6.03, 6.03, 6.03, 6.03], (4 * 0.5) / Math.sqrt(100));
    const { sample } = await import(path("sampler.mjs"));
    expectClose(means, [...(await sample({ y }, options)).rows["s.mu.mean"]], 1e-9);
  } finally {
    server.close();
    server.closeAllConnections();
  }
});
