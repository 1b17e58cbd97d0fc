import type { Multiples } from "../../workflow/report/regimes/multiples.js";
import type { RegimeTrack } from "../../workflow/report/regime-track.js";
import { figure, WIDTH } from "../figure.js";
import { shortened, timePanel } from "../time.js";
import { legendOf, numberMark, seriesPanel, SHADE_OPACITY, shadeMark } from "./series.js";

export function drawMultiples(multiples: Multiples): Node[] {
  const { tracks } = multiples;
  return (tracks.length > 0 ? tracks : [undefined]).map((track) => draw(multiples, track));
}

function draw({ axis, series, across, omitted, isThinned }: Multiples, track?: RegimeTrack): Node {
  const shades = track?.shades ?? [];
  const panels = series.map(({ label, line }, at) => {
    const isNumbered = across === 1 && at === 0;
    const shading = [shadeMark(shades, SHADE_OPACITY), isNumbered ? numberMark(shades, axis) : []];
    const panel = seriesPanel({ label: shortened(label, 120 / across), line }, shading);
    const y = { ...panel.y, ticks: 4, insetTop: isNumbered ? 16 : 6 };
    const x = at < series.length - across ? { label: null } : {};
    return timePanel(axis, { ...panel, x, y, width: WIDTH / across, height: 160 });
  });
  const caption = [
    `Each column on a scale of its own${track ? ", shaded by the likeliest regime" : ""}`,
    ...(isThinned ? ["rows that share a pixel keep their extremes"] : []),
    ...(omitted > 0 ? [`these are the first ${series.length} of ${series.length + omitted}`] : []),
  ];
  return figure({
    title: track ? `The columns, by regime (${track.name})` : "The columns of the data",
    caption: `${caption.join("; ")}.`,
    legend: track ? legendOf(track) : [],
    columns: across,
    panels,
  });
}
