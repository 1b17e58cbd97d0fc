// Read by both the TypeScript and the AssemblyScript, so it keeps to the syntax they share.

/**
 * Scaled filters add this much false mass to every cell. It outweighs whatever underflow takes
 * away, so each cell is its true inflow plus ghost mass, to full relative precision. A backward
 * draw that never picks ghost mass is thus an exact draw, as in rejection sampling. One that does
 * is thrown away and made again in log space.
 */
export const GHOST: number = 1e-85;

/** Smaller weights become 0: they vanish beside GHOST, and no product of the rest is denormal. */
export const LOG_SMALLEST_WEIGHT: number = -235.0;

/** A row whose total mass leaves this range has the next row rescaled by a power of two. */
export const SMALLEST_TOTAL: number = 1e-15;
export const LARGEST_TOTAL: number = 1e3;

/**
 * The envelope raises every weight to at least 2^-60, and scales each row's total to 2^90. No
 * product of its numbers then leaves the normal range of single precision.
 */
export const ENVELOPE_FLOOR_BITS: number = 60;
export const ENVELOPE_TOTAL_BITS: number = 90;
