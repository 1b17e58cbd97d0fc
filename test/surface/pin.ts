import { expect } from "vitest";

/**
 * Holds part of the public surface to its list in pins/. A line that goes or changes breaks users.
 * A planned addition is recorded by running the test with --update.
 */
export function expectPinned(name: string, lines: readonly string[]): Promise<void> {
  return expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(`./pins/${name}.txt`);
}

/** A heading with its items indented below it, in an order that no tidying of the source changes. */
export function section(heading: string, items: Iterable<string>): string[] {
  return [heading, ...[...items].sort().map((item) => `  ${item}`)];
}
