import { workerData } from "node:worker_threads";
import { serveChains } from "../../../workflow/executors/worker-threads.js";
import * as toys from "./toys.js";

serveChains(toys[workerData as keyof typeof toys]);
