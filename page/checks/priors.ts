import type { PriorPanel, Priors } from "../../workflow/report/checks/types.js";
import { figure, type Panel } from "../figure.js";
import { ACCENT } from "../palette.js";
import { bars, baseline, binScale, CONTRAST, heading, notesOf, outline } from "./parts.js";

const OPACITY = 0.5;

function panelOf({ name, bins, prior, posterior }: PriorPanel): Panel {
  const inView = prior.reduce((sum, share) => sum + share, 0);
  const percent = inView < 0.01 ? "<1" : Math.round(100 * inView);
  return {
    height: 140,
    margin: 16,
    marginTop: 28,
    marginBottom: 24,
    x: binScale(bins, 4),
    y: { axis: null, domain: [0, Math.max(...prior, ...posterior)] },
    marks: [
      bars(bins, posterior, { fill: ACCENT, fillOpacity: OPACITY }),
      baseline(),
      outline(bins, prior, { stroke: CONTRAST, strokeWidth: 1.5 }),
      heading(name, inView < 0.9 ? `${percent}% of the prior in view` : "", 18),
    ],
  };
}

export function drawPriors({ draws, variables, notes }: Priors): Node[] {
  if (variables.length === 0) return notesOf(notes);
  const picture = figure({
    title: "Prior against posterior",
    caption: `The posterior and ${draws.toLocaleString("en")} draws from the model's prior, as densities on one scale: where they coincide, the data have said little.`,
    panels: variables.map(panelOf),
    columns: Math.min(3, variables.length),
    legend: [
      { label: "Posterior", colour: ACCENT, opacity: OPACITY },
      { label: "Prior", colour: CONTRAST, shape: "line" },
    ],
  });
  return [picture, ...notesOf(notes)];
}
