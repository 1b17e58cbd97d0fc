import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { writeAtomically } from "../../base/files.js";
import { encode } from "../../run/record/codec.js";
import { call, type Answer } from "./commands.js";
import type { ArrayRecord, SharedFolder } from "./folder.js";
import { JOB_FLAG } from "./node-side.js";
import type { SlurmOptions } from "./settings.js";

/** The same text for every job: all that varies reaches it as arguments. */
const SCRIPT = `#!/bin/sh
# Arguments: Node, Node if that is absent, the sampler, the shared folder, the array's name.
exec >>"$4/logs/$5-$SLURM_ARRAY_TASK_ID.log" 2>&1
for node in "$1" "$2"; do
  if command -v "$node" >/dev/null; then
    exec "$node" "$3" ${JOB_FLAG} "$4" "$5" "$SLURM_ARRAY_TASK_ID"
  fi
done
printf 'Cannot find %s on this node. Name Node with --nodejs.\\n' "$2"
exit 127
`;

export function submitArray(
  folder: SharedFolder,
  record: ArrayRecord,
  samplerPath: string,
  { partition, account, time, memory, nodejs }: SlurmOptions,
): Promise<Answer> {
  const log = folder.log(record.name, "%a");
  mkdirSync(dirname(log), { recursive: true });
  writeAtomically(folder.script, [SCRIPT]);
  writeAtomically(folder.record(record.name), encode(record));
  // Slurm would read % and \ in the folder's name as a pattern. The script then logs alone, and
  // only Slurm's own remarks are lost.
  const output = /[%\\]/.test(folder.root) ? "/dev/null" : log;
  const passed = Object.entries({ partition, account, time, mem: memory });
  // The job starts in another folder.
  const program = nodejs?.includes("/") ? resolve(nodejs) : nodejs;
  return call("sbatch", [
    "--parsable",
    `--job-name=${record.name}`,
    `--array=0-${record.batches.length - 1}`,
    "--ntasks=1",
    `--chdir=${folder.root}`,
    `--output=${output}`,
    `--error=${output}`,
    "--open-mode=append",
    ...passed.flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`)),
    folder.script,
    ...[program ?? process.execPath, program ?? "node", samplerPath, folder.root, record.name],
  ]);
}
