import { execFileSync, spawn, spawnSync, type ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, openSync, closeSync } from "node:fs";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface SlurmSettings {
  cores: number;
  maxArraySize: number;
}

export interface PrivateSlurm {
  /** Points Slurm's commands at this cluster. */
  env: NodeJS.ProcessEnv;
  /** Runs one of Slurm's commands and gives its output. */
  command(name: string, ...args: string[]): string;
  /** Cancels the jobs, stops the daemons and removes their files. */
  stop(): Promise<void>;
}

const LOOPBACK = /^(127\.|\[?::1\]?(:\d+)?$)/;

/** Waits for `find` to give something true. */
export async function until<Found>(
  what: string,
  find: () => Found | undefined | false,
  seconds = 60,
): Promise<Found> {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(50)) {
    const found = find();
    if (found) return found;
  }
  throw new Error(`Waited ${seconds} s for ${what}.`);
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function configuration(home: string, ports: number[], settings: SlurmSettings): string {
  const user = userInfo().username;
  return `ClusterName=private
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${ports[0]}
SlurmdPort=${ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/munge
AuthInfo=socket=${home}/munge.socket
StateSaveLocation=${home}/state
SlurmdSpoolDir=${home}/spool
SlurmctldPidFile=${home}/slurmctld.pid
SlurmdPidFile=${home}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MaxArraySize=${settings.maxArraySize}
KillWait=5
ReturnToService=2
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=${settings.cores} RealMemory=4000
PartitionName=main Nodes=node Default=YES State=UP
`;
}

/** Slurm listens on the address of the host's name, whatever addresses its configuration gives. */
async function requireLoopbackName(): Promise<void> {
  const found = await lookup(hostname(), { all: true, family: 4 });
  const outer = found.find(({ address }) => !LOOPBACK.test(address));
  if (outer)
    throw new Error(
      `Slurm would listen on ${outer.address}. Map ${hostname()} to 127.0.0.1 in /etc/hosts.`,
    );
}

function listeningAddresses(daemons: ChildProcess[]): string[] {
  return execFileSync("ss", ["-Hlntup"], { encoding: "utf8" })
    .split("\n")
    .filter((line) => daemons.some(({ pid }) => line.includes(`pid=${pid},`)))
    .map((line) => line.split(/\s+/)[4]);
}

const isRunning = (daemon: ChildProcess): boolean =>
  daemon.pid !== undefined && daemon.exitCode === null && daemon.signalCode === null;

async function end(daemon: ChildProcess): Promise<void> {
  if (!isRunning(daemon)) return;
  const force = setTimeout(() => daemon.kill("SIGKILL"), 5000);
  daemon.kill("SIGTERM");
  await once(daemon, "exit");
  clearTimeout(force);
}

/** Starts a one-node Slurm that shares no key, port or file with any other, on loopback alone. */
export async function startSlurm(settings: SlurmSettings): Promise<PrivateSlurm> {
  await requireLoopbackName();
  const home = mkdtempSync(join(tmpdir(), "stickle-slurm-"));
  const inHome = (name: string): string => join(home, name);
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(SLURM|SBATCH|SQUEUE|SCANCEL)_/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), SLURM_CONF: inHome("slurm.conf") };
  const command = (name: string, ...args: string[]): string =>
    execFileSync(name, args, { env, encoding: "utf8", stdio: "pipe", timeout: 20_000 });

  const daemons: ChildProcess[] = [];
  const launch = async (name: string, ...args: string[]): Promise<void> => {
    const log = openSync(inHome("daemons.log"), "a");
    // Detached, so that Ctrl-C leaves the controller up until its jobs are cancelled.
    const daemon = spawn(`/usr/sbin/${name}`, args, {
      env,
      stdio: ["ignore", log, log],
      detached: true,
    });
    closeSync(log);
    daemons.unshift(daemon);
    await once(daemon, "spawn");
  };
  const cancelJobs = (): void =>
    void spawnSync("scancel", ["--partition=main"], { env, timeout: 5000 });
  const abandon = (): void => {
    cancelJobs();
    for (const daemon of daemons) daemon.kill("SIGTERM");
  };
  const interrupt = (): never => process.exit(130);
  process.once("exit", abandon).once("SIGINT", interrupt).once("SIGTERM", interrupt);
  const stopDaemons = async (): Promise<void> => {
    for (const daemon of daemons) await end(daemon);
    process.off("exit", abandon).off("SIGINT", interrupt).off("SIGTERM", interrupt);
    rmSync(home, { recursive: true, force: true });
  };

  try {
    // munged wants its socket's folder open to all.
    chmodSync(home, 0o755);
    for (const folder of ["state", "spool"]) mkdirSync(inHome(folder));
    writeFileSync(inHome("munge.key"), randomBytes(128), { mode: 0o600 });
    writeFileSync(env.SLURM_CONF, configuration(home, await freePorts(2), settings));
    await launch(
      "munged",
      "--foreground",
      `--socket=${inHome("munge.socket")}`,
      ...["key", "pid", "seed"].map((kind) => `--${kind}-file=${inHome(`munge.${kind}`)}`),
    );
    await until("munged", () => existsSync(inHome("munge.socket")), 20);
    await launch("slurmctld", "-D");
    await until("slurmctld", () => listeningAddresses(daemons).length > 0, 20);
    await launch("slurmd", "-D", "-N", "node");
    await until("slurmd", () => listeningAddresses(daemons).length > 1, 20);
    const outer = listeningAddresses(daemons).filter((address) => !LOOPBACK.test(address));
    if (outer.length > 0) throw new Error(`Slurm listens beyond loopback: ${outer.join(", ")}.`);
    await until("an idle node", () => command("sinfo", "-h", "-o", "%T").trim() === "idle", 20);
  } catch (cause) {
    const log = existsSync(inHome("daemons.log")) ? readFileSync(inHome("daemons.log")) : "";
    await stopDaemons();
    throw new Error(`Slurm did not start.\n${log.toString()}`, { cause });
  }

  const stop = async (): Promise<void> => {
    try {
      cancelJobs();
      await until("an empty queue", () => command("squeue", "-h") === "", 20);
    } finally {
      await stopDaemons();
    }
  };
  return { env, command, stop };
}
