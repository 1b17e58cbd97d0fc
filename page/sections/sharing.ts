import * as Plot from "@observablehq/plot";
import type { Sharing } from "../../workflow/report/regimes/sharing.js";
import { svg } from "../dom.js";
import { figure, type Panel } from "../figure.js";
import { heatMark, rampColour } from "../heat.js";
import { GREY, RAMP, regimeColour } from "../palette.js";
import { regimeSwatches } from "../regime-names.js";
import { shortened, timeScale } from "../time.js";

const SIDE = 520;
const STRIP = 10;
const MOST_NAMED = 40;

export function drawSharing(all: Sharing[]): Node[] {
  return all.map((sharing) =>
    figure({
      title: sharing.title,
      caption: `${sharing.caption} The strip shows the likeliest ${sharing.noun}.`,
      panels: [panelOf(sharing)],
      legend: [
        { label: "Probability", colours: RAMP, from: "0", to: "1" },
        ...regimeSwatches(sharing.noun, sharing.regimes),
      ],
    }),
  );
}

function panelOf({ edges, axis, names, regimes, percents }: Sharing): Panel {
  const domain = [edges[0], edges.at(-1)!];
  const isNamed = names !== undefined && names.length <= MOST_NAMED;
  const scale: Plot.ScaleOptions = axis
    ? { ...timeScale(axis), domain, ticks: 8 }
    : {
        domain,
        label: null,
        ticks: isNamed ? names.map((_, site) => site + 0.5) : [],
        tickFormat: (at: number) => shortened(names![Math.floor(at)], 12),
      };
  const [marginLeft, marginBottom] = isNamed ? [96, 96] : [56, axis ? 38 : 6];
  const marginTop = STRIP + 20;
  const shade = rampColour();
  const shades = Array.from({ length: 101 }, (_, percent) => shade(percent / 100));
  const strip: Plot.RenderFunction = (_index, { x }) => {
    const firsts = [...regimes.keys()].filter((site) => regimes[site] !== regimes[site - 1]);
    const boxes = firsts.map((site, run) => {
      const [left, right] = [x!(edges[site]), x!(edges[firsts[run + 1] ?? regimes.length])];
      const place = { x: left, width: right - left, y: marginTop - STRIP - 4, height: STRIP };
      return svg("rect", { ...place, fill: regimeColour(regimes[site]) });
    });
    return svg("g", {}, ...boxes);
  };
  return {
    width: SIDE + marginLeft + 20,
    height: SIDE + marginTop + marginBottom,
    marginTop,
    marginLeft,
    marginBottom,
    x: { ...scale, tickRotate: isNamed && names.some((name) => name.length > 2) ? -90 : 0 },
    y: { ...scale, label: null, reverse: true },
    marks: [
      heatMark((paint) => {
        for (const i of regimes.keys()) {
          for (const j of regimes.keys()) {
            const percent = i === j ? 100 : percents[Math.max(i, j)][Math.min(i, j)];
            paint(edges[j], edges[j + 1], edges[i], edges[i + 1], shades[percent]);
          }
        }
      }),
      strip,
      Plot.frame({ stroke: GREY }),
    ],
  };
}
