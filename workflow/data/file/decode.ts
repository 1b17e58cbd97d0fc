import { UserError } from "../../base/user-error.js";
import { quote } from "../cells.js";
import type { Remark } from "../table.js";

const UNREADABLE = "\uFFFD";
const OTHER_PAGES = "--encoding windows-1250, windows-1251, shift_jis, gbk or euc-kr";
const SAVE_AS_UTF8 = 'Save the file in the UTF-8 encoding ("CSV UTF-8" in a spreadsheet)';

/** UTF-8, or UTF-16 with a byte-order mark: for models and Stickle's own files. */
export function decodeText(bytes: Uint8Array, source: string): string {
  const text = decode(bytes, markedEncoding(bytes) ?? "utf-8");
  const unreadable = firstUnreadable(text);
  if (unreadable < 0) return text;
  throw new UserError(
    `${source}, line ${lineAt(text, unreadable)}: this is not UTF-8 text.`,
    `${SAVE_AS_UTF8}.`,
  );
}

/** A byte-order mark outranks `encoding`, which may have been given for an earlier file. */
export function decodeData(
  bytes: Uint8Array,
  source: string,
  encoding?: string,
): { text: string; remarks: Remark[] } {
  const known = markedEncoding(bytes) ?? encoding ?? unmarkedUtf16(bytes);
  const text = decode(bytes, known ?? "utf-8");
  const unreadable = firstUnreadable(text);
  if (unreadable < 0) return { text, remarks: [] };
  const place = `${source}, line ${lineAt(text, unreadable)}`;
  if (text[unreadable] === "\0") {
    throw new UserError(
      `${place}: there is a NUL character, so this is not plain text.`,
      `${SAVE_AS_UTF8}, or name its encoding with --encoding.`,
    );
  }
  // Beside good UTF-8, a code page would give one label two spellings.
  if (known || /[\u0080-\uFFFC]/.test(text)) {
    throw new UserError(
      `${place}: this is not ${known ?? "UTF-8"} text.`,
      `${SAVE_AS_UTF8}, or name its encoding, as in ${OTHER_PAGES}.`,
    );
  }
  // The code pages agree on digits and separators, so the guess can only garble names and labels.
  const guessed = decode(bytes, "windows-1252");
  const word = /[^\s,;"]*[\u0080-\uFFFF][^\s,;"]*/.exec(
    guessed.slice(Math.max(0, unreadable - 20), unreadable + 20),
  );
  const warning =
    `${place} is not UTF-8, so the file was read as windows-1252, which gives ` +
    `${quote(word?.[0] ?? "")}. If that is garbled, name the encoding, as in ${OTHER_PAGES}.`;
  return { text: guessed, remarks: [{ kind: "warning", text: warning }] };
}

function decode(bytes: Uint8Array, encoding: string): string {
  const decoder = decoderFor(encoding);
  if (decoder.encoding === "utf-8") return decoder.decode(bytes);
  // Unless it is streaming, Node 20 decodes windows-1252 as Latin-1, which lacks the euro sign.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Windows and Python call these pages by number. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["latin-1", "latin1"],
]);

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(ALIASES.get(encoding.toLowerCase()) ?? encoding);
  } catch {
    throw new UserError(
      `--encoding ${encoding} is not a known encoding.`,
      `Give utf-8, utf-16le, windows-1252 or another standard name, as in ${OTHER_PAGES}.`,
    );
  }
}

function firstUnreadable(text: string): number {
  return text.includes("\0") ? text.indexOf("\0") : text.indexOf(UNREADABLE);
}

function lineAt(text: string, position: number): number {
  return text.slice(0, position).split(/\r\n?|\n/).length;
}

export function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? "utf-8" : undefined;
}

/** In UTF-16, every digit and separator has a zero byte on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, 1000);
  const zeros = [0, 1].map((side) => start.filter((byte, at) => !byte && at % 2 === side).length);
  if (4 * Math.max(...zeros) < start.length || 10 * Math.min(...zeros) >= start.length) return;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
