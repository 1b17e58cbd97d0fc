/**
 * Turns the ordinary parameter steps into a Metropolis proposal for two elements of a set: they
 * then touch only those, and add up the density of what they draw, or of what stands there.
 */
export class Proposal {
  mode: "off" | "draw" | "score" = "off";
  first: number = -1;
  second: number = -1;
  /** The first of the pair, also while only the other is wanted. */
  leader: number = -1;
  /** Whether the elements have just come from the prior, so that nothing is known of them yet. */
  isFresh: boolean = false;
  logDensity: number = 0;

  focus(first: number, second: number): void {
    this.first = first;
    this.second = second;
  }

  /** Starts the sum for one pass of the steps. */
  begin(mode: "draw" | "score"): void {
    this.mode = mode;
    this.logDensity = 0;
  }

  wants(element: number): boolean {
    return this.mode === "off" || element === this.first || element === this.second;
  }
}
