import type { Diagnostic } from "../../compiler/api.js";
import { MOST } from "../../compiler/check/limits.js";
import { formatModel } from "../../grammar/index.js";
import { locate } from "../inputs/bundled.js";
import { checkSource } from "../compile/compile.js";
import { decodeText, markedEncoding } from "../data/file/decode.js";
import { readBytes, STANDARD_INPUT } from "../inputs/files.js";
import type { ModelSource } from "../inputs/load.js";
import { UserError } from "../base/user-error.js";
import { rewriteModel } from "./model-files.js";

const UNREADABLE: readonly string[] = ["syntax", "too-long"];

interface FormattedFile {
  source: ModelSource;
  /** What keeps the model from being read. */
  diagnostics: Diagnostic[];
  changed: boolean;
  text: string;
  /** The text in the file's own encoding. */
  bytes: Uint8Array;
}

/** Formats a file, a bundled model or standard input. With `rewrite`, a file that changes is replaced. */
export async function formatFile(model: string, rewrite: boolean): Promise<FormattedFile> {
  const isPiped = model === STANDARD_INPUT;
  const path = isPiped ? model : locate("model", model);
  if (rewrite && path !== model) {
    throw new UserError(
      `${model} is a bundled model, which fmt does not rewrite.`,
      `Name a file, such as ${model}.stk; \`stickle new ${model}\` makes that copy.`,
    );
  }
  const file = isPiped ? "standard input" : model;
  const original = await readBytes(path, file);
  const source = { name: file, file, text: decodeText(original, file) };
  const formatted = source.text.length > MOST.characters ? undefined : formatModel(source.text);
  if (!formatted || formatted.mistakes.length > 0) {
    const diagnostics = checkSource(source, {}).filter(({ code }) => UNREADABLE.includes(code));
    return { source, diagnostics, changed: false, text: source.text, bytes: original };
  }
  const { text } = formatted;
  const changed = text !== source.text;
  const bytes = encode(text, markedEncoding(original));
  if (rewrite && changed && !isPiped) rewriteModel(path, bytes);
  return { source, diagnostics: [], changed, text, bytes };
}

function encode(text: string, marked: string | undefined): Uint8Array {
  if (marked === undefined) return Buffer.from(text);
  const bytes = Buffer.from(`\uFEFF${text}`, marked === "utf-8" ? "utf8" : "utf16le");
  return marked === "utf-16be" ? bytes.swap16() : bytes;
}
