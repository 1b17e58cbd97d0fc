import {
  CompletionTriggerKind,
  type Connection,
  MarkupKind,
  type Range,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Inspection } from "../../compiler/inspect.js";
import { type Span, formatModel } from "../../grammar/index.js";
import { spanOf } from "../../grammar/tokens.js";
import { BUILD } from "../../workflow/base/build.js";
import { completeAt } from "./completion.js";
import { forEditor, notChecked } from "./diagnostics.js";
import { hoverAt } from "./hover.js";
import type { Inspector } from "./inspector.js";
import { Outline } from "./outline.js";

/** How long typing must pause before the text is checked. */
const PAUSE_MS = 150;

/** One version of an open text. */
interface Revision {
  source: string;
  inspection?: Promise<Inspection | undefined>;
}

function rangeIn(document: TextDocument, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** The library turns whatever a handler throws into an error for that one request. */
export function serve(connection: Connection, inspector: Inspector): void {
  const documents = new TextDocuments(TextDocument);
  const latest = new Map<string, Revision>();

  const inspect = (uri: string, revision: Revision): Promise<Inspection | undefined> =>
    (revision.inspection ??= inspector
      .inspect(revision.source, () => latest.get(uri) === revision)
      .catch((error: Error) => {
        connection.console.error(`${uri}: ${error.stack}`);
        return notChecked(error);
      }));

  const publish = async (uri: string, version: number, revision: Revision): Promise<void> => {
    const inspection = await inspect(uri, revision);
    if (!inspection || latest.get(uri) !== revision) return;
    const diagnostics = forEditor(inspection.diagnostics, revision.source);
    await connection.sendDiagnostics({ uri, version, diagnostics });
  };
  const log = (error: Error): void => void process.stderr.write(`${error.stack}\n`);

  connection.onInitialize(() => ({
    serverInfo: { name: "stickle", version: BUILD.version },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      completionProvider: { triggerCharacters: ["(", " "] },
      definitionProvider: true,
      hoverProvider: true,
      documentFormattingProvider: true,
    },
  }));
  connection.onShutdown(() => latest.clear());

  documents.onDidChangeContent(({ document }) => {
    const { uri, version } = document;
    const revision = { source: document.getText() };
    latest.set(uri, revision);
    setTimeout(() => publish(uri, version, revision).catch(log), PAUSE_MS);
  });
  documents.onDidClose(({ document: { uri } }) => {
    latest.delete(uri);
    connection.sendDiagnostics({ uri, diagnostics: [] }).catch(log);
  });

  connection.onCompletion(({ textDocument, position, context }) => {
    const document = documents.get(textDocument.uri);
    const found = document && completeAt(document.getText(), document.offsetAt(position));
    const isUnasked = context?.triggerKind === CompletionTriggerKind.TriggerCharacter;
    if (!found || (isUnasked && !found.isClosed)) return [];
    const range = rangeIn(document, found.replaces);
    return found.suggestions.map(({ text, ...item }, order) => ({
      ...item,
      sortText: String(order).padStart(5, "0"),
      textEdit: { range, newText: text ?? item.label },
    }));
  });

  connection.onDefinition(({ textDocument: { uri }, position }) => {
    const document = documents.get(uri);
    if (!document) return null;
    return new Outline(document.getText())
      .definitionsAt(document.offsetAt(position))
      .map((span) => ({ uri, range: rangeIn(document, span) }));
  });

  connection.onHover(async ({ textDocument: { uri }, position }) => {
    const [document, revision] = [documents.get(uri), latest.get(uri)];
    if (!document || !revision) return null;
    const outline = new Outline(revision.source);
    const place = outline.wordAt(document.offsetAt(position));
    if (!place) return null;
    const range = rangeIn(document, spanOf(place.statement[place.at]));
    const value = await hoverAt(outline, place, () => inspect(uri, revision));
    return value ? { contents: { kind: MarkupKind.Markdown, value }, range } : null;
  });

  connection.onDocumentFormatting(({ textDocument }) => {
    const document = documents.get(textDocument.uri);
    if (!document) return null;
    const source = document.getText();
    // A text that does not parse comes back as it is, and its mistakes are already shown.
    const { text } = formatModel(source);
    if (text === source) return [];
    return [{ range: rangeIn(document, { start: 0, end: source.length }), newText: text }];
  });

  documents.listen(connection);
  connection.listen();
}
