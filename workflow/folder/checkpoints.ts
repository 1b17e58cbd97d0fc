import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import type { ModelDescription } from "../../runtime/description.js";
import { BUILD } from "../base/build.js";
import type { RunningChains } from "../run/executor.js";
import { UserError } from "../base/user-error.js";
import type { SavedChain } from "../run/chain.js";
import {
  areSameOptions,
  CHECKPOINT_VERSION,
  leadsTo,
  storedOptions,
  type Checkpoint,
} from "../run/checkpoint.js";
import type { Stretch } from "../run/course.js";
import { decode, reusingEncoder } from "../run/record/codec.js";
import { Keeping } from "../run/record/quantities.js";
import type { SpoolItem } from "../run/record/spool.js";
import type { RunOptions } from "../run/types.js";
import { endOf, ladder } from "../run/windows.js";
import { FileSpool } from "./file-spool.js";
import { reading, writeAtomically } from "../base/files.js";
import type { Lock } from "./lock.js";
import { ENTRIES } from "./manifest.js";
import { writingRun } from "./messages.js";

/** With this much to spare, gzip writes one chunk and has none to join. */
const GZIP_ROOM = 1 << 16;

function pathOf(folder: string, chain: number): string {
  return join(folder, ENTRIES.checkpoints, `chain-${chain + 1}.msgpack.gz`);
}

/** Undefined if it is absent, or damaged, as gzip's checksum shows. */
function readCheckpoint(folder: string, chain: number): Checkpoint | undefined {
  const path = pathOf(folder, chain);
  if (!existsSync(path)) return undefined;
  const bytes = reading(path, () => readFileSync(path));
  let checkpoint: Checkpoint;
  try {
    checkpoint = decode(gunzipSync(bytes)) as Checkpoint;
  } catch {
    return undefined;
  }
  if (!(checkpoint?.version > CHECKPOINT_VERSION)) return checkpoint?.chain && checkpoint;
  throw new UserError(
    `${path} has version ${checkpoint.version}, and this Stickle reads up to version ${CHECKPOINT_VERSION}.`,
    "Resume the run with a newer Stickle.",
  );
}

function further(first: Stretch | undefined, second: Stretch): Stretch {
  return first && endOf(first.goal) >= endOf(second.goal) ? first : second;
}

/** The furthest that any chain was heading, under whatever options. */
export function furthestStretch(folder: string, chains: number): Stretch | undefined {
  let furthest: Stretch | undefined;
  for (let chain = 0; chain < chains; chain++) {
    const checkpoint = readCheckpoint(folder, chain);
    if (checkpoint) furthest = further(furthest, checkpoint.stretch);
  }
  return furthest;
}

/** A run's checkpoints and the spool that they count on. */
export class Checkpoints {
  readonly spool: FileSpool;
  /** The copies that a checkpoint of a long series leaves behind would set the run's peak memory. */
  private readonly encode: (value: unknown) => Uint8Array = reusingEncoder();

  constructor(
    private readonly folder: string,
    private readonly lock: Lock,
    private readonly description: ModelDescription,
    private readonly options: RunOptions,
  ) {
    this.spool = new FileSpool(join(folder, ENTRIES.checkpoints));
  }

  /**
   * Hands over each chain that can go on, and returns the stretch to go on with. Any other starts
   * again from its seed, which costs time and changes no draw.
   */
  load(chains: RunningChains, note: (text: string) => void): Stretch | undefined {
    const { folder, options, description } = this;
    const notes = new Set<string>();
    const sweeps = new Array<number>(options.chains).fill(0);
    let stretch: Stretch | undefined;
    for (const chain of sweeps.keys()) {
      const checkpoint = readCheckpoint(folder, chain);
      if (checkpoint && areSameOptions(checkpoint.options, options))
        stretch = further(stretch, checkpoint.stretch);
      if (checkpoint && (checkpoint.build.hash ?? "") !== (BUILD.hash ?? "")) {
        notes.add(
          `The run was saved by another build of Stickle (${checkpoint.build.version}). It goes on from the stored state, but its draws may differ from an unbroken run's.`,
        );
      }
      const isOutgrown = checkpoint && !leadsTo(checkpoint, options, description);
      if (checkpoint && !isOutgrown && this.rewindSpool(chain, checkpoint.chain)) {
        sweeps[chain] = checkpoint.chain.sweeps;
        chains.restore(chain, checkpoint.chain);
        continue;
      }
      if (isOutgrown) notes.add("At this length the chains have to start again from their seeds.");
      else if (existsSync(pathOf(folder, chain)))
        notes.add(
          `The checkpoint of chain ${chain + 1} is damaged, so it starts again from its seed.`,
        );
      this.writing(() => {
        rmSync(pathOf(folder, chain), { force: true });
        this.spool.keepOnly(chain, []);
      });
    }
    note(`Resuming the run in ${folder}. Sweeps already made, by chain: ${sweeps.join(", ")}.`);
    notes.forEach((text) => note(text));
    return stretch;
  }

  append(chain: number, items: readonly SpoolItem[]): void {
    if (items.length > 0) this.writing(() => this.spool.append(chain, items));
  }

  write(chain: number, saved: SavedChain, stretch: Stretch): void {
    const checkpoint: Checkpoint = {
      version: CHECKPOINT_VERSION,
      build: BUILD,
      options: storedOptions(this.options),
      stretch,
      chain: saved,
    };
    const plain = this.encode(checkpoint);
    const chunkSize = plain.length + GZIP_ROOM;
    const bytes = gzipSync(plain, { strategy: constants.Z_RLE, chunkSize });
    const thinnings = saved.recordings.map(({ window }) => window.thin);
    this.writing(() => {
      this.spool.sync(chain);
      writeAtomically(pathOf(this.folder, chain), bytes);
      this.spool.keepOnly(chain, thinnings);
    });
  }

  /** Drops what was spooled after the checkpoint. False if some of what came before is gone. */
  private rewindSpool(chain: number, { recordings }: SavedChain): boolean {
    const { description, options, spool } = this;
    if (!new Keeping(description, options.save).usesSpool(description)) return true;
    const wanted = ladder(options).map(({ thin }) => thin);
    const begun = recordings.filter(
      ({ draws, window }) => draws > 0 && wanted.includes(window.thin),
    );
    const thinnings = begun.map(({ window }) => window.thin);
    return this.writing(() => {
      spool.keepOnly(chain, thinnings);
      return begun.every(({ window, draws }) => spool.rewind(chain, window.thin, draws));
    });
  }

  private writing<Result>(action: () => Result): Result {
    this.lock.confirm();
    return writingRun(this.folder, action);
  }
}
