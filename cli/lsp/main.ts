// The entry of dist/lsp.cjs, which is both the server and the thread that compiles for it.
import { parentPort } from "node:worker_threads";
import { createConnection } from "vscode-languageserver/node";
import { inspectModel } from "../../compiler/inspect.js";
import { Inspector } from "./inspector.js";
import { serve } from "./server.js";

const port = parentPort;
if (port) port.on("message", (source: string) => port.postMessage(inspectModel(source)));
else serve(createConnection(process.stdin, process.stdout), new Inspector(__filename));
