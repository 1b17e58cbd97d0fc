import type { Snapshot } from "../../../runtime/sampler.js";
import { drawOf, RaggedLog, type Ragged } from "./ragged.js";

/** A snapshot a draw, packed by name, since many small arrays would cost more than their contents. */
export interface Snapshots {
  counts: Record<string, number[]>;
  values: Record<string, Ragged>;
}

export class SnapshotLog {
  private readonly counts = new Map<string, number[]>();
  private readonly values = new Map<string, RaggedLog>();

  constructor({ counts, values }: Snapshots = { counts: {}, values: {} }) {
    for (const [name, log] of Object.entries(counts)) this.counts.set(name, log);
    for (const [name, log] of Object.entries(values)) this.values.set(name, new RaggedLog(log));
  }

  add(snapshot: Snapshot): void {
    for (const [name, count] of Object.entries(snapshot.counts)) {
      const log = this.counts.get(name) ?? [];
      log.push(count);
      this.counts.set(name, log);
    }
    for (const [name, values] of Object.entries(snapshot.values)) {
      const log = this.values.get(name) ?? new RaggedLog();
      log.append(values.length).set(values);
      this.values.set(name, log);
    }
  }

  result(): Snapshots {
    return {
      counts: Object.fromEntries(this.counts),
      values: Object.fromEntries([...this.values].map(([name, log]) => [name, log.result()])),
    };
  }
}

export function snapshotOf({ counts, values }: Snapshots, draw: number): Snapshot {
  return {
    counts: Object.fromEntries(Object.entries(counts).map(([name, log]) => [name, log[draw]])),
    values: Object.fromEntries(
      Object.entries(values).map(([name, log]) => [name, drawOf(log, draw)]),
    ),
  };
}
