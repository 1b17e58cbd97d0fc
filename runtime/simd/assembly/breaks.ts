import { GHOST } from "../limits";
import { outOfRange, rescaler } from "./scale";

// Scalar: a pair that straddled two of the last row's stores would stall on loading them.
export function forwardBreaks(
  mass: usize,
  weights: usize,
  states: usize,
  first: usize,
  end: usize,
): void {
  const line = states << 3;
  let total: f64 = 1;
  for (let row = first + 1; row < end; row++) {
    let scale: f64 = 1;
    if (outOfRange(total)) scale = rescaler(total);
    const to = mass + row * line;
    const from = to - line;
    const stay = weights + 2 * row * line;
    const move = stay + line - 8;
    let below = load<f64>(from) * scale;
    total = below * load<f64>(stay) + GHOST;
    store<f64>(to, total);
    for (let at: usize = 8; at < line; at += 8) {
      const same = load<f64>(from + at) * scale;
      const cell = same * load<f64>(stay + at) + below * load<f64>(move + at) + GHOST;
      store<f64>(to + at, cell);
      total += cell;
      below = same;
    }
  }
}
