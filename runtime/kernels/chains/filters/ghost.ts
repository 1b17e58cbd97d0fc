import type { Random } from "../../../random.js";
import { GHOST } from "../../../simd/limits.js";

/** Beside a larger mass than this, the ghost's share is lost in rounding. */
const SOLID_MASS = GHOST * 1e17;

/** Draws whether a path through a cell of this mass came from the false mass added to it. */
export function isGhost(mass: number, random: Random): boolean {
  return mass < SOLID_MASS && random.uniform() * mass <= GHOST;
}
