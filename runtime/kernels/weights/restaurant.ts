import type { Random } from "../../random.js";

/** Until tables open about this rarely, a uniform for each customer is cheaper than skipping. */
const SEATED_ONE_BY_ONE = 8;

/**
 * Seats customers in a Chinese restaurant with this mass, and counts the tables opened by the
 * `share` of it that comes from the parent (Teh, Jordan, Beal and Blei 2006). The rest, such as
 * stickiness, opens tables that tell nothing of the parent (Fox, Sudderth, Jordan and Willsky 2011).
 */
export function drawTables(random: Random, customers: number, mass: number, share: number): number {
  let tables = share === mass || random.uniform() * mass < share ? 1 : 0;
  let seated = 1;
  for (; seated < customers && seated < SEATED_ONE_BY_ONE * (1 + share); seated++) {
    if (random.uniform() * (mass + seated) < share) tables++;
  }
  // The chance only falls, so skip ahead as if it stayed, and thin the customer that is reached.
  for (; share > 0 && seated < customers; seated++) {
    const size = mass + seated;
    seated += Math.floor(Math.log(random.uniform()) / Math.log1p(-share / size));
    if (seated < customers && random.uniform() * (mass + seated) < size) tables++;
  }
  return tables;
}

/** The mean of `drawTables`. With it, the modes of the parent's weights are steps of EM. */
export function meanTables(customers: number, mass: number, share: number): number {
  let tables = 0;
  for (let seated = 0; seated < customers && share > 0; seated++) tables += share / (mass + seated);
  return tables;
}
