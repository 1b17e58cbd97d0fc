import type { Rows } from "../rows.js";
import { hashOfEntry, hashOfTuple } from "./hash.js";
import { TupleCounts } from "./tuple-counts.js";

/** A running product is moved into the log before it can underflow. */
const SMALLEST_PRODUCT = 1e-100;

/**
 * The likelihood of one outcome a row, under Dirichlet weights for each tuple that are integrated
 * out. A step names the cells that a variable can change, records them under each value that it
 * tries, and gets the likelihood of each. Only rows in which a cell did change are counted again.
 */
export class KeyCounts {
  private readonly table: TupleCounts;
  /** Row by row: the tuple, and after it the outcome. */
  private readonly cells: Float64Array;
  private readonly hashes: Int32Array;
  private readonly slots: Int32Array;
  private readonly mass: Float64Array;
  private totalMass: number = 0;

  /** The row and position of each watched cell, in the order of the rows. */
  private readonly watchedRows: Int32Array;
  private readonly watchedPositions: Int32Array;
  private watched: number = 0;
  /** By candidate and then by watched cell. */
  private recorded: Float64Array = new Float64Array(0);
  /** The watched cells that some candidate changes, and their rows. */
  private readonly changed: Int32Array;
  private changedCount: number = 0;
  private readonly changedRows: Int32Array;
  private changedRowCount: number = 0;

  /** `cellOf` gives a position of a row's tuple, or at position `width` its outcome. */
  constructor(
    private readonly rows: Rows,
    private readonly width: number,
    private readonly outcomes: number,
    private readonly cellOf: (row: number, position: number) => number,
  ) {
    const size = rows.count * (width + 1);
    this.table = new TupleCounts(rows.count, width, outcomes);
    this.cells = new Float64Array(size);
    this.hashes = new Int32Array(rows.count);
    this.slots = new Int32Array(rows.count);
    this.mass = new Float64Array(outcomes);
    this.watchedRows = new Int32Array(size);
    this.watchedPositions = new Int32Array(size);
    this.changed = new Int32Array(size);
    this.changedRows = new Int32Array(rows.count);
  }

  /** Counts every row afresh. */
  load(mass: Float64Array): void {
    const { rows, width, cells, table } = this;
    this.totalMass = 0;
    for (let at = 0; at < this.outcomes; at++) this.totalMass += this.mass[at] = mass[at];
    table.clear();
    for (let row = 0; row < rows.count; row++) {
      if (rows.place[row] < rows.lag) continue;
      const start = row * (width + 1);
      for (let at = 0; at <= width; at++) cells[start + at] = this.cellOf(row, at);
      this.hashes[row] = hashOfTuple(cells, start, width);
      this.slots[row] = table.add(cells, start, this.hashes[row]);
    }
  }

  /** Watches cells at and after a row. `reach` holds pairs of a lag and a position, by rising lag. */
  watchAfter(row: number, reach: Int32Array, only: number = -1): void {
    const { place, count } = this.rows;
    this.watched = 0;
    for (let at = 0; at < reach.length; at += 2) {
      const later = row + reach[at];
      if (later >= count || place[later] !== place[row] + reach[at]) break;
      if (only < 0 || only === reach[at + 1]) this.watch(later, reach[at + 1]);
    }
  }

  /** Watches the tuples of the first so many modelled rows, or one position of them. */
  watchFirst(length: number, only: number = -1): void {
    const { place, count, lag } = this.rows;
    const end = only < 0 ? this.width : only + 1;
    this.watched = 0;
    for (let row = lag; row < Math.min(count, lag + length); row++) {
      for (let at = Math.max(0, only); at < end && place[row] >= lag; at++) this.watch(row, at);
    }
  }

  /** Notes the watched cells as the model's variables now have them. Candidates come in order. */
  record(candidate: number): void {
    const { watched, watchedRows, watchedPositions } = this;
    if (this.recorded.length < (candidate + 1) * watched) {
      const larger = new Float64Array(2 * (candidate + 1) * watched);
      larger.set(this.recorded);
      this.recorded = larger;
    }
    const { recorded } = this;
    for (let cell = 0; cell < watched; cell++)
      recorded[candidate * watched + cell] = this.cellOf(watchedRows[cell], watchedPositions[cell]);
  }

  /** Adds each candidate's log likelihood, up to a constant. `settle` must follow. */
  score(logWeights: Float64Array, candidates: number): void {
    this.findChanges(candidates);
    if (this.changedCount === 0) return;
    this.removeRows();
    for (let candidate = 0; candidate < candidates; candidate++) {
      if (!(logWeights[candidate] > -Infinity)) continue;
      logWeights[candidate] += this.addRows(candidate);
      this.removeRows();
    }
  }

  settle(candidate: number): void {
    this.addRows(candidate);
  }

  private watch(row: number, position: number): void {
    this.watchedRows[this.watched] = row;
    this.watchedPositions[this.watched++] = position;
  }

  private findChanges(candidates: number): void {
    const { watched, watchedRows, recorded, changedRows } = this;
    let [count, rowCount] = [0, 0];
    for (let cell = 0; cell < watched; cell++) {
      let other = 1;
      while (other < candidates && recorded[other * watched + cell] === recorded[cell]) other++;
      if (other >= candidates) continue;
      this.changed[count++] = cell;
      if (rowCount === 0 || changedRows[rowCount - 1] !== watchedRows[cell])
        changedRows[rowCount++] = watchedRows[cell];
    }
    this.changedCount = count;
    this.changedRowCount = rowCount;
  }

  private removeRows(): void {
    const { changedRows, table, slots, cells, width } = this;
    for (let at = 0; at < this.changedRowCount; at++) {
      const row = changedRows[at];
      table.remove(slots[row], cells[row * (width + 1) + width] | 0);
    }
  }

  /** Counts the changed rows as a candidate has them, and returns their log probability given the rest. */
  private addRows(candidate: number): number {
    const { changed, changedRows, table, cells, hashes, width, outcomes, mass, totalMass } = this;
    for (let at = 0; at < this.changedCount; at++) {
      const row = this.watchedRows[changed[at]];
      const position = this.watchedPositions[changed[at]];
      const cell = row * (width + 1) + position;
      const value = this.recorded[candidate * this.watched + changed[at]];
      if (position < width)
        hashes[row] += hashOfEntry(position, value) - hashOfEntry(position, cells[cell]);
      cells[cell] = value;
    }
    let logProbability = 0;
    let product = 1;
    for (let at = 0; at < this.changedRowCount; at++) {
      const row = changedRows[at];
      const outcome = cells[row * (width + 1) + width] | 0;
      const slot = (this.slots[row] = table.add(cells, row * (width + 1), hashes[row]));
      const seen = table.counts[slot * outcomes + outcome] - 1;
      const probability = (seen + mass[outcome]) / (table.totals[slot] - 1 + totalMass);
      if (product < SMALLEST_PRODUCT || probability < SMALLEST_PRODUCT) {
        logProbability += Math.log(product);
        product = 1;
      }
      product *= probability;
    }
    return logProbability + Math.log(product);
  }
}
