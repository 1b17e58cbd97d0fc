import type { Page } from "playwright-core";

/** The points of a mark in the data's units, read off the axes as a person would. */
export async function pointsOf(page: Page, section: string, mark: string): Promise<number[][]> {
  const drawn = page.locator(`#${section} [aria-description="${mark}"]`).first();
  const { pixels, ticks } = await drawn.evaluate((group) => ({
    pixels: Array.from(group.children).flatMap((shape) => {
      const path = shape.getAttribute("d");
      if (path) return path.match(/[-\d.]+,[-\d.]+/g)!.map((pair) => pair.split(",").map(Number));
      const [x, width, x2, y2] = ["x", "width", "x2", "y2"].map((name) =>
        Number(shape.getAttribute(name)),
      );
      return shape.tagName === "rect"
        ? [
            [x, 0],
            [x + width, 0],
          ]
        : [[x2, y2]];
    }),
    ticks: ["x", "y"].map((axis, index) =>
      Array.from(
        group.closest(".panel")!.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`),
      )
        .filter((label) => label.textContent)
        .map((label) => [
          Number(label.getAttribute("transform")!.match(/[-\d.]+/g)![index]),
          Number(label.textContent!.replace("−", "-").replaceAll(",", "")),
        ]),
    ),
  }));
  return pixels.map((point) =>
    point.map((pixel, axis) => {
      const [[from, low], [to, high]] = [ticks[axis][0], ticks[axis].at(-1)!];
      return low + ((pixel - from) * (high - low)) / (to - from);
    }),
  );
}
