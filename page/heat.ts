import * as Plot from "@observablehq/plot";
import { svg } from "./dom.js";
import { RAMP } from "./palette.js";

/** Image pixels to one of the figure's: enough for print. */
const SHARPNESS = 3;

/** Fills a box, given in the units of the scales. */
type Paint = (x1: number, x2: number, y1: number, y2: number, colour: string) => void;

export function rampColour(range: string[] = RAMP): (share: number) => string {
  const domain = range.map((_, at) => at / (range.length - 1));
  return Plot.scale({ color: { type: "linear", domain, range, clamp: true } }).apply;
}

/** Many boxes as one embedded image: as shapes they would be slow, and show seams. */
export function heatMark(paintAll: (paint: Paint) => void): Plot.RenderFunction {
  return (_index, { x, y }, _values, box) => {
    const width = box.width - box.marginLeft - box.marginRight;
    const height = box.height - box.marginTop - box.marginBottom;
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [SHARPNESS * width, SHARPNESS * height];
    const pen = canvas.getContext("2d")!;
    const across = (value: number): number => Math.round(SHARPNESS * (x!(value) - box.marginLeft));
    const down = (value: number): number => Math.round(SHARPNESS * (y!(value) - box.marginTop));
    paintAll((x1, x2, y1, y2, colour) => {
      pen.fillStyle = colour;
      pen.fillRect(across(x1), down(y1), across(x2) - across(x1), down(y2) - down(y1));
    });
    const place = { x: box.marginLeft, y: box.marginTop, width, height };
    const image = svg("image", { ...place, preserveAspectRatio: "none" });
    // Some drawing programs read only the older attribute.
    image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", canvas.toDataURL());
    return image;
  };
}
