import { dataOf } from "../support/sampler.js";

const y = [0.3, -1.2, 0.8, 2.1, 1.7, 2.6, -0.4, 0.1, 1.1, -0.9, 0.5, 1.9];
const COLUMNS = {
  x: y.map((_, row) => row / 10),
  n: y.map((value) => Math.round(value + 2)),
  d: y.map((value) => Number(value > 1)),
  c: y.map((value) => (value > 1 ? "a" : "b")),
  v: y.map((value, row) => [value, y.at(row - 1)]),
  S: y.map((value) => [
    [3, value],
    [value, 4],
  ]),
};

/** Twelve rows that suit any of the unusual models. */
export function dataFor({ series, sequenceColumn }, { withGap }) {
  const columnOf = ({ name, modelled, type }) => {
    const column = Object.hasOwn(COLUMNS, name) ? COLUMNS[name] : y;
    const hasGap = withGap && modelled && type !== "matrix";
    return hasGap ? column.with(4, type === "vector" ? [NaN, 1] : NaN) : column;
  };
  const columns = Object.fromEntries(series.map((one) => [one.name, columnOf(one)]));
  return dataOf(columns, { sequenceStarts: sequenceColumn ? [0, 7] : [0] });
}
