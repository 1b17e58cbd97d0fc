import { spawn } from "node:child_process";
import { once } from "node:events";
import * as lsp from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { CLI } from "../stickle.js";

/** Where the cursor is, in the texts of these tests. */
const CURSOR = "‸";

/** An editor, talking to the built command. */
export async function startEditor(...flags: string[]) {
  const child = spawn(process.execPath, [CLI, "lsp", ...flags]);
  const exited = once(child, "exit").then(([status]) => status);
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const connection = lsp.createProtocolConnection(child.stdout, child.stdin);
  const waiting = new Map<string, (published: lsp.PublishDiagnosticsParams) => void>();
  connection.onNotification(lsp.PublishDiagnosticsNotification.type, (published) =>
    waiting.get(published.uri)?.(published),
  );
  connection.listen();
  const { capabilities } = await connection.sendRequest(lsp.InitializeRequest.type, {
    processId: process.pid,
    rootUri: null,
    capabilities: {},
  });
  await connection.sendNotification(lsp.InitializedNotification.type, {});
  let opened = 0;

  function open(marked: string) {
    const text = marked.replace(CURSOR, "");
    const uri = `untitled:${opened++}.stk`;
    const document = TextDocument.create(uri, "stickle", 1, text);
    const textDocument = { uri };
    const here = { textDocument, position: document.positionAt(marked.indexOf(CURSOR)) };
    const published = () =>
      new Promise<lsp.PublishDiagnosticsParams>((resolve) => waiting.set(uri, resolve));
    const first = published();
    void connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
      textDocument: { uri, languageId: "stickle", version: 1, text },
    });
    const close = () =>
      connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, { textDocument });
    return {
      document,
      published,
      close,
      diagnostics: async () => (await first).diagnostics,
      change(range: lsp.Range, text: string) {
        const contentChanges = [{ range, text }];
        const { version } = TextDocument.update(document, contentChanges, document.version + 1);
        void connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
          textDocument: { uri, version },
          contentChanges,
        });
      },
      async complete(triggerCharacter?: string) {
        const context = { triggerKind: triggerCharacter ? 2 : 1, triggerCharacter } as const;
        const items = connection.sendRequest(lsp.CompletionRequest.type, { ...here, context });
        // Closed at once, which spares the server a check that nobody reads.
        void close();
        return (await items) as lsp.CompletionItem[];
      },
      async definitions() {
        const found = connection.sendRequest(lsp.DefinitionRequest.type, here);
        void close();
        return (await found) as lsp.Location[];
      },
      async hover() {
        const hover = await connection.sendRequest(lsp.HoverRequest.type, here);
        return (hover?.contents as lsp.MarkupContent | undefined)?.value;
      },
      format: () =>
        connection.sendRequest(lsp.DocumentFormattingRequest.type, {
          textDocument,
          options: { tabSize: 2, insertSpaces: true },
        }),
    };
  }

  async function quit() {
    await connection.sendRequest(lsp.ShutdownRequest.type);
    await connection.sendNotification(lsp.ExitNotification.type);
    const status = await exited;
    connection.dispose();
    return { status, stderr };
  }

  return { capabilities, child, connection, exited, open, quit };
}
