// The `workerData` that tells a one-file sampler what to serve.
export const CHAIN_WORKER = "stickle-chain-worker";
export const TASK_WORKER = "stickle-task-worker";
