/**
 * Called wherever a task could be taken up again. `checkpoint` gives plain data from which it
 * goes on to the same result, bit for bit. Call it before returning; the data stay good.
 */
export type OnProgress<Saved = unknown> = (share: number, checkpoint?: () => Saved) => void;
