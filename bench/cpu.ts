/** Processor time so far, worker threads included, which other work on the machine hardly changes. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export interface Timed<Result> {
  result: Result;
  cpuSeconds: number;
}

export async function timed<Result>(work: () => Promise<Result>): Promise<Timed<Result>> {
  const began = cpuSeconds();
  const result = await work();
  return { result, cpuSeconds: cpuSeconds() - began };
}
