// What every scalar distribution must do. A new entry of the catalogue is tested by being there.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DISTRIBUTIONS } from "../../compiler/distributions/catalogue.js";
import { SCALAR_FAMILIES } from "../../compiler/distributions/scalar.js";
import type { Factor } from "../../compiler/graph/graph.js";
import { number, scalar, total } from "../../compiler/term/algebra.js";
import type { Term } from "../../compiler/term/term.js";
import { OPERATIONS } from "../../runtime/arithmetic/operations.js";
import * as runtime from "../../runtime/index.js";

const manual = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8");

/** The algebra folds constants, except under the functions that only the runtime has. */
function valueOf(term: Term): number {
  if (term.kind !== "call") return term.kind === "number" ? term.value : NaN;
  if (term.operation === "invoke") {
    const [{ name }, ...args] = term.args as any[];
    const [family, method] = name.split(".");
    return runtime[family][method](...args.map(valueOf));
  }
  const evaluate = OPERATIONS[term.operation].evaluate ?? runtime[term.operation];
  return evaluate(...term.args.map(valueOf));
}

test.each([...DISTRIBUTIONS.keys()])("the manual lists %s", (name) => {
  expect(manual).toContain(`${name}(`);
});

describe.each([...SCALAR_FAMILIES])("%s", (name, family) => {
  const namesake: runtime.ScalarFamily = runtime[name];

  test("has a namesake in the runtime", () => {
    expect(namesake.discrete).toBe(family.domain !== "real");
  });

  const { logTerms, runtimeArgs, parameters } = family;
  if (!logTerms || !runtimeArgs) return;

  test("has terms that differ from the runtime's log density by a constant", () => {
    const gaps = [0.3, 0.55, 0.9].map((size, turn) => {
      const value = namesake.discrete ? turn : 1.1 - size ** 2;
      const args = parameters.map(
        ({ names }, at) =>
          [names[0], number(names[0] === "n" ? turn + 3 : size / (at + 1))] as const,
      );
      const factor = {
        value: scalar(number(value)),
        args: Object.fromEntries(args.map(([label, term]) => [label, scalar(term)])),
      } as Factor;
      const [a, b, c] = runtimeArgs(Object.fromEntries(args)).map(valueOf);
      return valueOf(total(logTerms(factor))) - namesake.logDensity(value, a, b, c);
    });
    for (const gap of gaps) expect(gap).toBeCloseTo(gaps[0], 10);
  });
});
