/** Okabe and Ito's colours and five of Tol's, for colour-blind readers. Those alike when pale come last. */
const COLOURS = [
  ...["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#332288", "#d55e00", "#f0e442"],
  ...["#882255", "#999933", "#56b4e9", "#44aa99", "#aa4499"],
];

export const INK = "#1f2328";
export const GREY = "#8c939b";
/** For an estimate that belongs to no regime. */
export const ACCENT = "#27496d";
/** From nothing to much, for heat maps. */
export const RAMP = ["#ffffff", "#c6dbef", "#6baed6", "#2171b5", "#08306b"];

/** For chains, models and the like, from 0. */
export function colour(index: number): string {
  const base = COLOURS[index % COLOURS.length];
  return Math.floor(index / COLOURS.length) % 2 === 0 ? base : darker(base);
}

/** For a second round of the palette, so that no two entries of a legend are alike. */
function darker(hex: string): string {
  return hex.replace(/\w\w/g, (channel) =>
    (parseInt(channel, 16) >> 1).toString(16).padStart(2, "0"),
  );
}

/** By its name in the summary: "1", "2", ... or "other". */
export function regimeColour(name: string | number): string {
  return Number(name) >= 1 ? colour(Number(name) - 1) : GREY;
}
