import type { Command } from "../command.js";
import { note } from "../execute.js";

export const lsp: Command = {
  name: "lsp",
  operands: [],
  summary: "Serve an editor with errors, completion, definitions and hovers",
  example: "--stdio",
  options: [
    { name: "stdio", help: "Talk over standard input and output, which is the default" },
    // The protocol library reads this one from the command line itself.
    { name: "clientProcessId", value: "PID", help: "End when this process does" },
  ],
  async run() {
    if (process.stdin.isTTY)
      note("Waiting for an editor, which usually starts this. Ctrl-C ends it.");
    await import(new URL("lsp.cjs", import.meta.url).href);
    // The server ends the process, with the status that the protocol asks for.
    return new Promise(() => undefined);
  },
};
