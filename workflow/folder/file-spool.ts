import * as fs from "node:fs";
import { join } from "node:path";
import { decode, encode } from "../run/record/codec.js";
import type { Spool, SpooledDraw, SpoolItem } from "../run/record/spool.js";

/** Each draw follows its length in bytes. */
const PREFIX_BYTES = 4;
const NAME = /^chain-(\d+)-thin-(\d+)\.spool$/;
const { O_APPEND, O_CREAT, O_NOFOLLOW, O_RDWR, O_WRONLY } = fs.constants;

function withFile<Result>(path: string, flags: number, action: (file: number) => Result): Result {
  const file = fs.openSync(path, flags | O_NOFOLLOW);
  try {
    return action(file);
  } finally {
    fs.closeSync(file);
  }
}

/** Where each whole draw of a file lies. */
function* extents(file: number): Iterable<{ start: number; end: number }> {
  const { size } = fs.fstatSync(file);
  const prefix = Buffer.alloc(PREFIX_BYTES);
  for (let end = 0; fs.readSync(file, prefix, 0, PREFIX_BYTES, end) === PREFIX_BYTES;) {
    const start = end + PREFIX_BYTES;
    end = start + prefix.readUInt32LE();
    if (end > size || end === start) return;
    yield { start, end };
  }
}

/** A file for each chain and window. What follows the draws that a checkpoint counts means nothing. */
export class FileSpool implements Spool {
  constructor(private readonly folder: string) {}

  append(chain: number, items: readonly SpoolItem[]): void {
    for (const thin of new Set(items.map((item) => item.thin))) {
      const parts = items.flatMap(({ thin: own, draw }) => {
        if (own !== thin) return [];
        const bytes = encode(draw);
        const prefix = Buffer.alloc(PREFIX_BYTES);
        prefix.writeUInt32LE(bytes.length);
        return [prefix, bytes];
      });
      fs.mkdirSync(this.folder, { recursive: true });
      withFile(this.path(chain, thin), O_WRONLY | O_CREAT | O_APPEND, (file) =>
        fs.writeFileSync(file, Buffer.concat(parts)),
      );
    }
  }

  *read(chain: number, thin: number): Iterable<SpooledDraw> {
    const file = fs.openSync(this.path(chain, thin), "r");
    try {
      for (const { start, end } of extents(file)) {
        const bytes = new Uint8Array(end - start);
        fs.readSync(file, bytes, 0, bytes.length, start);
        yield decode(bytes) as SpooledDraw;
      }
    } finally {
      fs.closeSync(file);
    }
  }

  /** Must come before a checkpoint that counts the draws. */
  sync(chain: number): void {
    for (const thin of this.thinnings(chain))
      withFile(this.path(chain, thin), O_RDWR, fs.fsyncSync);
  }

  /** Cuts a file back to this many draws. False if it has fewer. */
  rewind(chain: number, thin: number, draws: number): boolean {
    if (!this.thinnings(chain).includes(thin)) return false;
    return withFile(this.path(chain, thin), O_RDWR, (file) => {
      let count = 0;
      for (const { end } of extents(file)) {
        if (++count < draws) continue;
        fs.ftruncateSync(file, end);
        return true;
      }
      return false;
    });
  }

  keepOnly(chain: number, thinnings: readonly number[]): void {
    for (const thin of this.thinnings(chain))
      if (!thinnings.includes(thin)) fs.rmSync(this.path(chain, thin));
  }

  private thinnings(chain: number): number[] {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    return names.flatMap((name) => {
      const [, number, thin] = NAME.exec(name) ?? [];
      return Number(number) === chain + 1 ? [Number(thin)] : [];
    });
  }

  private path(chain: number, thin: number): string {
    return join(this.folder, `chain-${chain + 1}-thin-${thin}.spool`);
  }
}
