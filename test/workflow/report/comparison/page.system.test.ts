import { expect, it } from "vitest";
import { workspace } from "../../../cli/stickle.js";
import { csv, MODELS, QUICK, ROWS } from "../../compare/fixtures.js";
import { launchBrowser, openPage } from "../browser.js";

const { json, path, write } = workspace();

it("draws a comparison's own numbers, with its names as text", async () => {
  write("<b>.stk", MODELS.fixed);
  write("data.csv", csv(ROWS));
  const options = ["--bind", "y=b", "--set", "s=1,0.01,2", "--score-from", "1981", ...QUICK];
  const { models } = json(
    "compare",
    "<b>.stk",
    "data.csv",
    ...options,
    "--threads",
    "1",
    "-o",
    "c",
  );
  const { file, warnings } = json("report", "c");
  const browser = await launchBrowser();
  try {
    const { page, errors, requests } = await openPage(browser, path(file));
    expect([warnings, errors, requests]).toEqual([[], [], []]);
    const column = (at: number) => page.locator(`#ranking td:nth-child(${at})`).allTextContents();
    expect(await column(1)).toEqual(["<b> s=1", "<b> s=2", "<b> s=0.01"]);
    expect(await column(2)).toEqual(models.map(({ log_score }: any) => log_score.toFixed(2)));
    // A gap of thousands beside one of a few calls for the logarithmic axis.
    const ticks = page.locator('#ranking [aria-label="x-axis tick label"] text');
    expect(await ticks.allTextContents()).toEqual(expect.arrayContaining(["0", "−10", "−1,000"]));
    expect(await page.locator("#calibration .panel").count()).toBe(3);
  } finally {
    await browser.close();
  }
});
