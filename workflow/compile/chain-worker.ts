/** The `workerData` that tells a one-file sampler to run chains. */
export const CHAIN_WORKER = "stickle-chain-worker";
