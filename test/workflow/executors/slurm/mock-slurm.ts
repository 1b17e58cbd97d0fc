import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * Each program logs its arguments, and fails once with the text of NAME.fails if that exists.
 * sbatch queues an array, and runs it before returning if the file `runs` exists.
 */
const PREAMBLE = `#!/bin/sh
here=\${0%/*}
printf '%s\\n' "$@" "" >>"$0.calls"
if [ -f "$0.fails" ]; then cat "$0.fails" >&2; rm "$0.fails"; exit 1; fi
`;
const PROGRAMS = {
  scontrol: `cat "$here/config"`,
  squeue: `cat "$here/queue"`,
  scancel: "",
  sbatch: `
while [ "\${1#--}" != "$1" ]; do
  case $1 in --array=*) last=\${1#*=0-};; --job-name=*) name=\${1#*=};; esac
  shift
done
id=$(grep -c '^--parsable' "$0.calls")
for index in $(seq 0 "$last"); do
  if [ -f "$here/runs" ]; then SLURM_ARRAY_TASK_ID=$index sh "$@"
  else echo "$name|$id|$index|PENDING|Priority" >>"$here/queue"; fi
done
echo "$id"`,
};

export function mockSlurm(folder: string, maxArraySize: number = 1001) {
  mkdirSync(folder, { recursive: true });
  const write = (name: string, text: string = "") => writeFileSync(join(folder, name), text);
  const read = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "";
  for (const [name, body] of Object.entries(PROGRAMS)) {
    write(name, `${PREAMBLE}${body}\n`);
    chmodSync(join(folder, name), 0o755);
  }
  write("config", `MaxArraySize            = ${maxArraySize}\n`);
  write("queue");
  return {
    PATH: folder + delimiter + process.env.PATH,
    write,
    read,
    /** The arguments of each call so far. */
    calls: (program: keyof typeof PROGRAMS) =>
      read(`${program}.calls`)
        .split("\n\n")
        .slice(0, -1)
        .map((call) => call.split("\n")),
  };
}
