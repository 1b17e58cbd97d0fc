import { ProgressLine } from "./progress-line.js";

/** How far a list of tasks has come, with an estimate of the time left. */
export class TaskProgress {
  private readonly line: ProgressLine;

  constructor(label: string) {
    this.line = new ProgressLine(label);
  }

  /** `share` runs from 0 to 1 over all the tasks, each weighted by its cost. */
  update(share: number): void {
    this.line.show(Math.min(1, share));
  }

  finish(): void {
    this.line.clear();
  }
}
