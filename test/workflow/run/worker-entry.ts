import { workerData } from "node:worker_threads";
import { serveChains } from "../../../workflow/run/index.js";
import * as toys from "./toys.js";

serveChains(toys[workerData as keyof typeof toys]);
