import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMON_OPTIONS, type Command, type Option } from "../../cli/command.js";
import { inRepository, workspace } from "../cli/stickle.js";
import { expectPinned, section } from "./pin.js";

const { stickle } = workspace();

const modules = await Promise.all(
  readdirSync(inRepository("cli/commands")).map(
    (file) => import(inRepository(`cli/commands/${file}`)),
  ),
);
const commands = modules
  .flatMap((module) => Object.values<Command>(module))
  .filter(({ operands }) => operands !== undefined)
  .sort((a, b) => a.name.localeCompare(b.name, "en"));

function spelled({ name, short, value, repeats }: Option): string {
  return [`--${name}`, value, short && `(-${short})`, repeats && "(repeats)"]
    .filter(Boolean)
    .join(" ");
}

test("each command's operands and flags", () =>
  expectPinned("flags", [
    ...section("every command", COMMON_OPTIONS.map(spelled)),
    ...commands.flatMap(({ name, operands, options }) =>
      section([name, ...operands].join(" "), options.map(spelled)),
    ),
  ]));

test("those are the commands that stickle offers", () => {
  const [, list] = /^Commands:\n(.*?)\n\n/ms.exec(stickle("--help").stdout)!;
  expect(list.match(/(?<=^ {2})\w+/gm)!.sort()).toEqual(commands.map(({ name }) => name));
});

test.each([
  ["verify arma --method smc", "applies only to fit, compile and explain"],
  ["fit dp-mixture galaxies --method map --checkpoint-every 5", "has no chains to save"],
  ["forecast run --horizon 1 --decimal comma", "--decimal is about a data file, and there is none"],
])("%s is refused rather than ignored", (command, message) => {
  const { status, stderr } = stickle(...command.split(" "));
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});
