import { test } from "vitest";
import { drawTables } from "../../runtime/kernels/weights/restaurant.js";
import { Random } from "../../runtime/random.js";
import { expectFrequencies } from "./filters/enumeration.js";

test.each([
  [5, 2, 2],
  [12, 0.4, 0.4],
  [900, 0.7, 0.7],
  [900, 51.5, 1.5],
  [400, 6, 6],
  [300, 50, 1e-320],
  [300, 50, 0],
])("tables of %i customers with mass %d and share %d have their law", (customers, mass, share) => {
  let law = [1];
  for (let seated = 0; seated < customers; seated++) {
    const opens = share / (mass + seated);
    law = [...law, 0].map((chance, n) => chance * (1 - opens) + (law[n - 1] ?? 0) * opens);
  }
  const random = new Random(customers);
  expectFrequencies(
    { logEvidence: 0, chances: new Map(law.map((chance, tables) => [String(tables), chance])) },
    () => Int32Array.of(drawTables(random, customers, mass, share)),
    40000,
  );
});
