import { createHash } from "node:crypto";
import { inPackage } from "../base/package-folder.js";
import { readText } from "../inputs/files.js";
import type { Report } from "./types.js";

/** One file that needs no other. Its policy lets it run its own script alone, and fetch nothing. */
export function pageOf(report: Report): string {
  const script = readText(inPackage("dist", "page.js"));
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${report.title.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</title>
<style>${readText(inPackage("dist", "page.css"))}</style>
</head>
<body>
<noscript>The report needs JavaScript to draw its figures.</noscript>
<script type="application/json" id="report">${embedded(report)}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** JSON that cannot end its element. page/embedded.ts restores what JSON has no words for. */
function embedded(report: Report): string {
  const json = JSON.stringify(report, (_, value: unknown) => {
    if (value instanceof Float64Array) return { $floats: Array.from(value) };
    return typeof value === "number" && !Number.isFinite(value) ? { $: String(value) } : value;
  });
  return json.replaceAll("<", "\\u003c");
}
