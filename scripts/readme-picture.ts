// Writes docs/regimes.svg, the README's picture: the first figure of the report from `npm start`.
import { fileURLToPath } from "node:url";
import { launchBrowser, openPage } from "../test/workflow/report/browser.js";

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const browser = await launchBrowser();
try {
  const { page } = await openPage(browser, beside("../runs/start/report.html"));
  const download = page.waitForEvent("download");
  await page.locator("#series button").click();
  await (await download).saveAs(beside("../docs/regimes.svg"));
} finally {
  await browser.close();
}
