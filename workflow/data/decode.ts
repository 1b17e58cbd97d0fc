import { UserError } from "../user-error.js";

/** UTF-8, or UTF-16 with a byte-order mark. Any other encoding would be a guess. */
export function decodeText(bytes: Uint8Array, source: string): string {
  const text = new TextDecoder(markedEncoding(bytes)).decode(bytes);
  const unreadable = text.includes("\0") ? text.indexOf("\0") : text.indexOf("\uFFFD");
  if (unreadable < 0) return text;
  const line = text.slice(0, unreadable).split(/\r\n?|\n/).length;
  throw new UserError(
    `${source}, line ${line}: this is not UTF-8 text.`,
    'Save the file in the UTF-8 encoding ("CSV UTF-8" in a spreadsheet).',
  );
}

function markedEncoding(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return "utf-8";
}
