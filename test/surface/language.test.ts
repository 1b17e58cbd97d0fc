import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../compiler/check/functions.js";
import { SERIES_TYPES } from "../../compiler/check/quantity.js";
import {
  BUILT_IN_CONSTANTS,
  ROW_WORDS,
  SPECIAL_FORMS,
} from "../../compiler/check/built-in-names.js";
import { DISTRIBUTIONS } from "../../compiler/distributions/catalogue.js";
import type { Parameter } from "../../compiler/distributions/family.js";
import { ruleNames } from "../../compiler/index.js";
import { MESSAGES } from "../../compiler/messages/index.js";
import { Keyword } from "../../grammar/tokens.js";
import { expectPinned, section } from "./pin.js";

/** A colon marks a name that must be written. */
function spelled({ names, positional }: Parameter): string {
  return names.map((name) => (positional ? name : `${name}:`)).join(" | ");
}

function counted([least, most]: readonly number[]): string {
  if (least === most) return `${least}`;
  return most === Infinity ? `${least} or more` : `${least} to ${most}`;
}

test("the words of the language", () =>
  expectPinned("language", [
    ...section(
      "distributions",
      Array.from(DISTRIBUTIONS, ([name, { parameters }]) => {
        return `${name}(${parameters.map(spelled).join(", ")})`;
      }),
    ),
    ...section(
      "functions, with their number of arguments",
      Array.from(FUNCTIONS, ([name, { arity }]) => `${name} ${counted(arity)}`),
    ),
    ...section("special forms", Object.keys(SPECIAL_FORMS)),
    ...section("keywords", Object.keys(Keyword)),
    ...section("rows", ROW_WORDS),
    ...section("constants", BUILT_IN_CONSTANTS.keys()),
    ...section("types of data", SERIES_TYPES),
  ]));

// A run folder stores these, and is compiled with them again whenever it is opened.
test("the rules that --without takes", () => expectPinned("rules", ruleNames.toSorted()));

// Tools may look for a code, so none goes. New mistakes need no entry.
test("the codes of diagnostics", () => {
  const codes = Object.keys(MESSAGES).map((name) => name.replace(/[A-Z]/g, "-$&").toLowerCase());
  const pinned = readFileSync(new URL("pins/diagnostics.txt", import.meta.url), "utf8");
  expect(
    pinned
      .trim()
      .split("\n")
      .filter((code) => !codes.includes(code)),
  ).toEqual([]);
});
