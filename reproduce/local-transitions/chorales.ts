// Bach's chorales as sequences of chords, some of which are held out.
import { join } from "node:path";
import { readCells } from "../../bench/csv.js";

const PITCHES = "C_D_EF_G_A_B";
const HELD_OUT_EVERY = 6;

type Columns = { chorale: string[]; chord: number[] };

/** A label is a letter, then `#`, `b` or `_`, then the chord's quality. */
const rootOf = (label: string): number => PITCHES.indexOf(label[0]) + "b_#".indexOf(label[1]) - 1;

/** Each chorale is moved so that its last chord is on C. Chord types are numbered from 1. */
export function readChorales(dataFolder: string): { train: Columns; test: Columns; types: number } {
  const [header, ...lines] = readCells(join(dataFolder, "bach_chorales.csv"));
  const [names, labels] = ["chorale", "chord"].map((name) =>
    lines.map((cells) => cells[header.indexOf(name)]),
  );
  const tonics = new Map(names.map((name, row) => [name, rootOf(labels[row])]));
  const moved = labels.map(
    (label, row) => `${(rootOf(label) - (tonics.get(names[row]) ?? 0) + 24) % 12}${label.slice(2)}`,
  );
  const types = [...new Set(moved)].sort();
  const heldOut = [...tonics.keys()].filter((_, at) => (at + 1) % HELD_OUT_EVERY === 0);
  const part = (isHeldOut: boolean): Columns => {
    const isIn = (_: string, row: number): boolean => heldOut.includes(names[row]) === isHeldOut;
    return {
      chorale: names.filter(isIn),
      chord: moved.filter(isIn).map((type) => types.indexOf(type) + 1),
    };
  };
  return { train: part(false), test: part(true), types: types.length };
}
