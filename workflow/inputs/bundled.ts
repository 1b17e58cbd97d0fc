import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, extname, join, sep } from "node:path";
import { didYouMean } from "../base/did-you-mean.js";
import { readText } from "./files.js";
import { inPackage } from "../base/package-folder.js";
import { UserError } from "../base/user-error.js";

export interface BundledModel {
  name: string;
  topic: string;
  description: string;
  /** A command that fits the model to suitable data. */
  example: string | null;
}

interface BundledFile {
  name: string;
  topic: string;
  path: string;
}

const KINDS = { model: ".stk", "data set": ".csv" } as const;
type Kind = keyof typeof KINDS;

function bundledFiles(kind: Kind): BundledFile[] {
  const folder = inPackage("models");
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => extname(path) === KINDS[kind])
    .map((path) => ({
      name: basename(path, KINDS[kind]),
      topic: path.split(sep)[0],
      path: join(folder, path),
    }))
    .sort((a, b) => a.topic.localeCompare(b.topic, "en") || a.name.localeCompare(b.name, "en"));
}

export function listModels(): BundledModel[] {
  return bundledFiles("model").map(({ name, topic, path }) => {
    const text = readText(path);
    const description = /^#\s*(.*)/.exec(text)?.[1] ?? "";
    return { name, topic, description, example: /^# Try: (.*)/m.exec(text)?.[1] ?? null };
  });
}

export function listDataSets(): string[] {
  return bundledFiles("data set").map(({ name }) => name);
}

export function bundledPath(kind: Kind, name: string, problem: string): string {
  const files = bundledFiles(kind);
  const found = files.find((file) => file.name === name);
  if (found) return found.path;
  const names = files.map((file) => file.name);
  throw new UserError(
    `${problem} bundled ${kind} named "${name}".`,
    `${didYouMean(basename(name, KINDS[kind]), names)}\`stickle models\` lists what is bundled.`,
  );
}

/** The user's own file comes first. A folder, such as a run named after its model, does not. */
export function locate(kind: Kind, pathOrName: string): string {
  const stem = basename(pathOrName, KINDS[kind]);
  if (!/^[\w-]+$/.test(pathOrName)) {
    const isAbsent = pathOrName === stem + KINDS[kind] && !existsSync(pathOrName);
    if (!isAbsent || !bundledFiles(kind).some(({ name }) => name === stem)) return pathOrName;
    throw new UserError(
      `There is no file ${pathOrName}.`,
      `For the bundled ${kind}, leave out the ending: ${stem}.`,
    );
  }
  const entry = statSync(pathOrName, { throwIfNoEntry: false });
  if (entry && !entry.isDirectory()) return pathOrName;
  const isBundled = bundledFiles(kind).some(({ name }) => name === stem);
  if (!isBundled && existsSync(stem + KINDS[kind])) {
    throw new UserError(
      `There is no file or bundled ${kind} named "${stem}".`,
      `Did you mean "${stem}${KINDS[kind]}"?`,
    );
  }
  return bundledPath(kind, pathOrName, "There is no file or");
}
