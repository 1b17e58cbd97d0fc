export { inProcessExecutor, type Executor } from "../executors/executor.js";
export { serveChains, workerExecutor } from "../executors/worker-threads.js";
export { formatSummary } from "../summary/format.js";
export { fitRun, type FitRequest } from "./fit.js";
export { readSummary } from "./folder/read.js";
export { sampleInProcess, type Samples } from "./in-process.js";
export type * from "./types.js";
