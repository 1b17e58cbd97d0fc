const BAR_WIDTH = 20;
const REDRAW_MS = 100;
/** A log file gets a line after this long, and then each time the run is a quarter older. */
const PLAIN_LINE_MS = 2000;
const PLAIN_LINE_SPACING = 0.25;
/** Before this much is done, the pace is mostly that of starting up. */
const TELLING_SHARE = 0.02;
const CLEAR_LINE = "\r\x1b[K";

/** A bar on a terminal, and a few plain lines anywhere else. Its clock starts at the first `show`. */
export class ProgressLine {
  private readonly isTerminal = process.stderr.isTTY && process.env.TERM !== "dumb";
  private startedAt?: number;
  private shownAt = -Infinity;

  constructor(private readonly label: string) {}

  /** `until` ends the estimate of time, as in "about 5 s left". */
  show(share: number, remarks: readonly string[] = [], until: string = "left"): void {
    const now = performance.now();
    const elapsed = now - (this.startedAt ??= now);
    const status = [`${Math.floor(100 * share)}%`, ...remarks];
    if (elapsed > 1000 && share >= TELLING_SHARE && share < 1)
      status.push(`about ${duration(elapsed / share - elapsed)} ${until}`);

    if (this.isTerminal) {
      if (elapsed - this.shownAt < REDRAW_MS && share < 1) return;
      const bar = "█".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      process.stderr.write(`${CLEAR_LINE}${this.label} ${bar} ${status.join(", ")}`);
    } else {
      if (elapsed - this.shownAt < Math.max(PLAIN_LINE_MS, PLAIN_LINE_SPACING * this.shownAt))
        return;
      process.stderr.write(`${this.label}: ${status.join(", ")}\n`);
    }
    this.shownAt = elapsed;
  }

  clear(): void {
    if (this.isTerminal) process.stderr.write(CLEAR_LINE);
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 100) return `${seconds} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
