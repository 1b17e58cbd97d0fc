import type { Progress } from "../workflow/run/types.js";

const BAR_WIDTH = 30;
const REDRAW_MS = 100;
/** A log file gets a line at each tenth of the work, but no more often than this. */
const PLAIN_LINE_MS = 2000;
const CLEAR_LINE = "\r\x1b[K";

/** A bar on a terminal, and a few plain lines anywhere else. */
export class ProgressDisplay {
  private readonly sweeps = new Map<number, number>();
  private readonly isTerminal = process.stderr.isTTY && process.env.TERM !== "dumb";
  private startedAt?: number;
  private shownAt = -Infinity;
  private shownTenths = 0;

  constructor(private readonly chains: number) {}

  update({ chain, sweeps, totalSweeps }: Progress): void {
    const now = performance.now();
    this.startedAt ??= now;
    this.sweeps.set(chain, sweeps);
    const done = [...this.sweeps.values()].reduce((sum, each) => sum + each, 0);
    const share = done / (this.chains * totalSweeps);
    const elapsed = now - this.startedAt;
    const left = elapsed > 1000 && share < 1 ? `, ${duration(elapsed / share - elapsed)} left` : "";
    const status = `${Math.floor(100 * share)}%${left}`;

    if (this.isTerminal) {
      if (elapsed - this.shownAt < REDRAW_MS && share < 1) return;
      const bar = "█".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      process.stderr.write(`${CLEAR_LINE}Sampling ${bar} ${status}`);
    } else {
      const tenths = Math.floor(10 * share);
      if (tenths <= this.shownTenths || elapsed - this.shownAt < PLAIN_LINE_MS) return;
      this.shownTenths = tenths;
      process.stderr.write(`Sampling: ${status}\n`);
    }
    this.shownAt = elapsed;
  }

  finish(): void {
    if (this.isTerminal) process.stderr.write(CLEAR_LINE);
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 100) return `${seconds} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
