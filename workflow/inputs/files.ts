import {
  createReadStream,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname } from "node:path";
import { decodeText } from "../data/file/decode.js";
import { requireBytesWithin } from "../data/file/limits.js";
import { parseBytes } from "../data/file/text.js";
import { formatIn, type FileFormat } from "../data/format.js";
import type { Table } from "../data/table.js";
import { withFileErrors } from "../base/files.js";
import { noSuchFile } from "./absent.js";
import { UserError } from "../base/user-error.js";

export function readText(path: string): string {
  if (!existsSync(path)) throw noSuchFile(path);
  return withFileErrors(`Cannot read ${path}`, "Give a file that you may read.", () =>
    decodeText(readFileSync(path), path),
  );
}

export const STANDARD_INPUT = "-";

type Parser = (bytes: Uint8Array, source: string, format: FileFormat) => Table | Promise<Table>;

/** Reads text or JSON, unless it is given a parser for more. */
export async function readTable(
  path: string,
  options: FileFormat = {},
  parse: Parser = parseBytes,
): Promise<Table> {
  const source = path === STANDARD_INPUT ? "standard input" : basename(path);
  const format = formatIn(options);
  return parse(await readBytes(path, source), source, format);
}

/** In pieces, since a pipe has no size to check beforehand. */
export async function readBytes(path: string, source: string): Promise<Uint8Array> {
  const isPiped = path === STANDARD_INPUT;
  if (isPiped && process.stdin.isTTY) {
    throw new UserError("Nothing is piped to standard input.", "Pipe it in, or name a file.");
  }
  if (!isPiped && !existsSync(path)) throw noSuchFile(path);
  if (!isPiped) requireBytesWithin(statSync(path).size, source);
  const pieces: Buffer[] = [];
  let size = 0;
  try {
    const stream = isPiped ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
    for await (const piece of stream) {
      requireBytesWithin((size += piece.length), source);
      pieces.push(piece);
    }
  } catch (error) {
    withFileErrors(`Cannot read ${path}`, "Give a file that you may read.", () => {
      throw error;
    });
  }
  return Buffer.concat(pieces);
}

export function writeText(path: string, text: string): void {
  withFileErrors(`Cannot write ${path}`, "Choose another place with -o.", () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  });
}
