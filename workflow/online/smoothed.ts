import { join } from "node:path";
import Papa from "papaparse";
import type { LabelSetDescription } from "../../runtime/description.js";
import { readText } from "../inputs/files.js";
import { ENTRIES } from "../folder/manifest.js";
import type { Layout } from "../run/layout.js";
import type { ModelData } from "../../runtime/sampler.js";
import { damaged } from "../folder/messages.js";
import type { Reference } from "../run/filters/reference.js";
import { tracksOf } from "../run/filters/tracks.js";

/**
 * The fit's smoothed probabilities, which say what the summary's regime numbers stand for, for each
 * label set. They are laid out over `data`, whose sequences begin with the fit's rows.
 */
export function readSmoothed(folder: string, layout: Layout, data: ModelData): Reference[] {
  const { labelSets } = layout.description;
  if (labelSets.every((set) => tracksOf(set, layout).length === 0))
    return labelSets.map(() => ({ regimes: [] }));
  const path = join(folder, ENTRIES.rows);
  const [header, ...lines] = Papa.parse<string[]>(readText(path).trimEnd(), {
    delimiter: ",",
  }).data;
  let row = -1;
  const isPanel = header[1] === "sequence";
  const rows = lines.map((cells, at) => {
    const begins = isPanel && cells[1] !== lines[at - 1]?.[1];
    return (row = begins ? data.sequenceStarts[Number(cells[1]) - 1] : row + 1);
  });

  const referenceOf = (set: LabelSetDescription): Reference => {
    const tracks = tracksOf(set, layout);
    if (tracks.length === 0) return { regimes: [] };
    const read = (regime: string): Float64Array => {
      const bySite = new Float64Array(tracks.length * data.rows);
      tracks.forEach(({ name }, track) => {
        const column = header.indexOf(`${name}.prob.${regime}`);
        lines.forEach((cells, at) => {
          const probability = Number(cells[column]);
          if (!(probability >= 0 && rows[at] < data.rows)) throw damaged(path);
          bySite[track * data.rows + rows[at]] = probability;
        });
      });
      return bySite;
    };
    const count = set.unbounded
      ? header.filter((name) => name.startsWith(`${tracks[0].name}.prob.`)).length - 1
      : layout.shape(set.dimensions)[0];
    const regimes = Array.from({ length: count }, (_, regime) => read(String(regime + 1)));
    return set.unbounded ? { regimes, other: read("other") } : { regimes };
  };
  return labelSets.map(referenceOf);
}
