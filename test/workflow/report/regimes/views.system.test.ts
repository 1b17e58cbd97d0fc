import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { inRepository, workspace } from "../../../cli/stickle.js";
import { launchBrowser, openPage } from "../browser.js";

const { path, json } = workspace();

it("draws a run's transitions, and paints its heat map with the first year at the top left", async () => {
  const folder = inRepository("test/formats/1/finished");
  const { labels } = JSON.parse(readFileSync(`${folder}/summary.json`, "utf8"));
  json("report", folder, "-o", "page.html");
  const browser = await launchBrowser();
  try {
    const { page, errors, requests } = await openPage(browser, path("page.html"));
    const texts = await page.locator('#transitions [aria-label="text"] text').allTextContents();
    expect(Number(texts[0])).toBeCloseTo(labels.s.regimes[0].parameters["P[self]"].mean, 2);
    const [topLeft, topRight, bottomRight] = await page.evaluate(async () => {
      const image = new Image();
      image.src = document.querySelector<SVGImageElement>("#sharing image")!.href.baseVal;
      await image.decode();
      const pen = new OffscreenCanvas(image.width, image.height).getContext("2d", {
        willReadFrequently: true,
      })!;
      pen.drawImage(image, 0, 0);
      const far = image.width - 2;
      return [
        [1, 1],
        [far, 1],
        [far, far],
      ].map(([x, y]) => [...pen.getImageData(x, y, 1, 1).data]);
    });
    expect(topLeft).toEqual([0x08, 0x30, 0x6b, 255]);
    expect(bottomRight).toEqual(topLeft);
    expect(topRight[0]).toBeGreaterThan(200);
    expect([...errors, ...requests]).toEqual([]);
  } finally {
    await browser.close();
  }
});
