/**
 * Called wherever a task could be taken up again. `checkpoint` copies out plain data from which it
 * goes on to the same result, bit for bit. It is good only until this call returns.
 */
export type OnProgress<Saved = unknown> = (share: number, checkpoint?: () => Saved) => void;
