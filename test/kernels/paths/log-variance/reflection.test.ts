import { expect, test } from "vitest";
import { Reflection } from "../../../../runtime/kernels/paths/log-variance/reflection.js";
import { Random } from "../../../../runtime/random.js";

const DRAWS = 40_000;

function reflected(random: Random, logDensity: (x: number) => number, x: number, unit: number) {
  const reflection = new Reflection(random, (distance) => logDensity(x + unit * distance));
  reflection.move(logDensity(x));
  return x + unit * reflection.distance;
}

test("a normal draw goes to its mirror image", () => {
  expect(reflected(new Random(1), (x) => -0.5 * (x - 3) ** 2, 4.2, 2)).toBeCloseTo(1.8, 9);
});

// Each is moved from exact draws, so the changes are independent and must average zero.
test.each([
  {
    name: "a skewed density that ends at zero",
    draw: (random: Random) => random.gamma(2),
    logDensity: (x: number) => (x > 0 ? Math.log(x) - x : -Infinity),
    unit: 0.4,
  },
  {
    name: "two modes of unequal width",
    draw: (random: Random) => (random.uniform() < 0.5 ? random.normal() : 2 + random.normal() / 3),
    logDensity: (x: number) => Math.log(Math.exp(-0.5 * x * x) + 3 * Math.exp(-4.5 * (x - 2) ** 2)),
    unit: 0.8,
  },
])("it keeps $name", ({ draw, logDensity, unit }) => {
  const random = new Random(1);
  const pairs = Array.from({ length: DRAWS }, () => {
    const x = draw(random);
    return [x, reflected(random, logDensity, x, unit)];
  });
  expect(pairs.filter(([x, y]) => x !== y).length).toBeGreaterThan(DRAWS / 3);
  for (const cut of [0.5, 1, 1.5, 1.8]) {
    const crossings = pairs.map(([x, y]) => Number(y > cut) - Number(x > cut)).filter(Boolean);
    const net = crossings.reduce((sum, one) => sum + one, 0);
    expect(Math.abs(net)).toBeLessThan(4 * Math.sqrt(crossings.length));
  }
});
