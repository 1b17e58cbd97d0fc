import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";

export interface OpenedPage {
  page: Page;
  /** Errors and warnings on the console, uncaught errors, and dialogs. */
  errors: string[];
  /** Every address asked for, but the page's own. */
  requests: string[];
}

/** The program named by CHROMIUM, or else the one on the PATH. */
export function launchBrowser(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens a file offline, or the test's own server. Waits for `ready`; a report writes its footer last. */
export async function openPage(
  browser: Browser,
  file: string,
  { ready = "footer", scale = 1 } = {},
): Promise<OpenedPage> {
  const isServed = file.startsWith("http://127.0.0.1:");
  const viewport = { width: 960, height: 900 };
  const page = await browser.newPage({ viewport, deviceScaleFactor: scale, offline: !isServed });
  const address = isServed ? file : pathToFileURL(file).href;
  const opened: OpenedPage = { page, errors: [], requests: [] };
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) opened.errors.push(message.text());
  });
  page.on("pageerror", (error) => opened.errors.push(String(error)));
  page.on("dialog", (dialog) => {
    opened.errors.push(`A dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  page.on("request", (request) => {
    const url = request.url();
    if (url !== address && !/^(data|blob):/.test(url)) opened.requests.push(url);
  });
  await page.goto(address);
  await page.waitForSelector(ready, { state: "attached" });
  return opened;
}
