import { NegativeBinomial, Poisson } from "./discrete.js";
import type { ScalarFamily } from "./family.js";

const SLOTS = 1024;
/** One tail serves this many neighbouring counts, where the law has a recurrence. */
const BLOCK = 32;

interface Remembered {
  family: ScalarFamily;
  first: number;
  a: number;
  b: number;
  c: number;
  hazards: Float64Array;
}

/** A tail is costly, and every regime asks for the same few. A slot holds its last answers. */
const remembered = Array<Remembered | undefined>(SLOTS).fill(undefined);

/** P(N > n) / P(N = n), which keeps its digits in the far tail. */
function oddsOfGoingOn({ family, a, b, c }: Remembered, n: number): number {
  const logTail = family.logTail(n, a, b, c);
  return logTail === -Infinity ? 0 : Math.exp(logTail - family.logDensity(n, a, b, c));
}

/** Runs the odds downward by P(N = n) / P(N = n - 1). Every term is positive, so nothing cancels. */
function fillBlock(slot: Remembered): void {
  const { family, first, a: mean, b: size, hazards } = slot;
  let odds = oddsOfGoingOn(slot, first + BLOCK - 1);
  for (let n = first + BLOCK - 1; n >= first; n--) {
    hazards[n - first] = 1 / (1 + odds);
    const ratio = family === Poisson ? mean / n : (mean / (mean + size)) * ((n - 1 + size) / n);
    odds = ratio * (1 + odds);
  }
}

/** P(N = n) / P(N >= n). It is 1 past the end of the support, and NaN if the parameters are invalid. */
export function discreteHazard(
  family: ScalarFamily,
  n: number,
  a: number,
  b: number = NaN,
  c: number = NaN,
): number {
  const hasBlocks = n >= 0 && n < 2 ** 31 && (family === Poisson || family === NegativeBinomial);
  const first = hasBlocks ? n - (n % BLOCK) : n;
  // The laws of several states are asked in turn, and should seldom share a slot.
  const place = ((hasBlocks ? first / BLOCK : n) + a * 65_521) & (SLOTS - 1);
  const slot = (remembered[place] ??= {
    family,
    first: NaN,
    a,
    b,
    c,
    hazards: new Float64Array(BLOCK),
  });
  const isSameLaw =
    slot.family === family && slot.a === a && Object.is(slot.b, b) && Object.is(slot.c, c);
  if (!isSameLaw || slot.first !== first) {
    slot.family = family;
    slot.first = first;
    slot.a = a;
    slot.b = b;
    slot.c = c;
    if (hasBlocks) fillBlock(slot);
    else slot.hazards[0] = 1 / (1 + oddsOfGoingOn(slot, n));
  }
  return slot.hazards[hasBlocks ? n - first : 0];
}
