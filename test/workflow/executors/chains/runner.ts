import { createHash } from "node:crypto";
import type { SamplerModule } from "../../../../runtime/sampler.js";
import { perform, type Task, type TaskRunner } from "../../../../workflow/executors/tasks.js";
import { decode, encode } from "../../../../workflow/run/record/codec.js";

const copied = (value: unknown): any => decode(encode(value));

/** Stands in for a cluster: all passes through the codec, and each task is killed once on its way. */
export class StandIn implements TaskRunner {
  module!: SamplerModule;
  /** A hash of each sampler and task that has been given. */
  asked: string[] = [];
  takenUp = 0;
  /** A promise that it returns takes the place of the task's own. */
  intercept: (task: any) => Promise<any> | undefined = () => undefined;

  async run(sampler: string, task: Task, onProgress: (share: number) => void): Promise<any> {
    this.asked.push(createHash("sha1").update(sampler).update(encode(task)).digest("hex"));
    return this.intercept(task) ?? this.killedOnce(task, onProgress);
  }

  async stop(): Promise<void> {}

  private killedOnce(task: Task, onProgress: (share: number) => void): unknown {
    let from: unknown;
    let offers = 0;
    const kill = (_: number, checkpoint?: () => unknown): void => {
      if (!checkpoint || ++offers < 25) return;
      from = copied(checkpoint());
      throw new Error("killed");
    };
    try {
      return copied(perform(this.module, copied(task), kill));
    } catch (error) {
      if (!from) throw error;
      this.takenUp++;
      return copied(perform(this.module, copied(task), (share) => onProgress(share), from));
    }
  }
}
