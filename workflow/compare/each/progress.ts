interface Group {
  pending: number;
  /** The sum of the pending units' shares. */
  done: number;
  timed: number;
  seconds: number;
}

/**
 * The share done of many units, each weighted by the mean time of its model's units. A model with
 * no time yet is taken to be like the others. Running sums make every update take constant time.
 */
export class WeightedProgress {
  private readonly groups = new Map<string, Group>();
  private readonly timed = { models: 0, cost: 0, pending: 0, done: 0 };
  private readonly untimed = { models: 0, cost: 0, pending: 0, done: 0 };

  /** Adds to a model's counts. */
  add(model: string, { pending = 0, done = 0, timed = 0, seconds = 0 }: Partial<Group>): void {
    const old = this.groups.get(model);
    if (old) this.count(old, -1);
    const group = {
      pending: pending + (old?.pending ?? 0),
      done: done + (old?.done ?? 0),
      timed: timed + (old?.timed ?? 0),
      seconds: seconds + (old?.seconds ?? 0),
    };
    this.groups.set(model, group);
    this.count(group, 1);
  }

  share(): number {
    const { timed, untimed } = this;
    const usual = timed.models > 0 ? timed.cost / timed.models : 1;
    const share = (timed.done + usual * untimed.done) / (timed.pending + usual * untimed.pending);
    return Math.min(1, Math.max(0, share));
  }

  private count({ pending, done, timed, seconds }: Group, sign: 1 | -1): void {
    const [sums, cost] = seconds > 0 ? [this.timed, seconds / timed] : [this.untimed, 1];
    sums.models += sign;
    sums.cost += sign * cost;
    sums.pending += sign * cost * pending;
    sums.done += sign * cost * done;
  }
}
