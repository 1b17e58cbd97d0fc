import type { Section } from "../workflow/report/types.js";
import { html } from "./dom.js";
import { DRAWERS } from "./drawers.js";
import { embeddedReport } from "./embedded.js";

function problem(text: string): Node[] {
  return [html("p", { class: "problem" }, text)];
}

function contentsOf(section: Section): Node[] {
  if ("problem" in section) return problem(section.problem);
  try {
    return [DRAWERS[section.id](section.data as never)].flat();
  } catch (error) {
    console.error(error);
    return problem(`This could not be drawn, which is a fault of Stickle's: ${error}`);
  }
}

/** Lets the browser show what is drawn so far. Timers would crawl in a tab that is hidden. */
function pause(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve));
}

async function drawPage(): Promise<void> {
  const { title, subtitle, origin, version, sections } = embeddedReport();
  const links = sections.map(({ id, title }) => html("a", { href: `#${id}` }, title));
  const main = html("main");
  document.body.append(
    html(
      "header",
      {},
      html("h1", {}, title),
      html("p", {}, subtitle),
      html("p", {}, origin),
      html("nav", {}, ...links),
    ),
    main,
  );
  for (const section of sections) {
    const heading = html("h2", {}, section.title);
    main.append(html("section", { id: section.id }, heading, ...contentsOf(section)));
    await pause();
  }
  document.body.append(html("footer", {}, `Written by Stickle ${version}`));
}

void drawPage();
