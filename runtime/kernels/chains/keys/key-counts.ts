import { lengthened } from "../../../math/scratch.js";
import type { Rows } from "../../../rows.js";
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
  readonly mass: Float64Array;
  private totalMass: number = 0;

  /** The row and position of each watched cell, in the order of the rows. */
  private readonly watchedRows: Int32Array;
  private readonly watchedPositions: Int32Array;
  private watched: number = 0;
  private marks?: Uint8Array;
  private readonly candidates: number[] = [];
  /** By candidate and then by watched cell. */
  private recorded: Float64Array = new Float64Array(0);
  /** The watched cells that some candidate changes, and their rows. */
  private readonly changed: Int32Array;
  private readonly originals: Float64Array;
  private changedCount: number = 0;
  private readonly changedRows: Int32Array;
  private readonly chances: Float64Array;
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
    this.originals = new Float64Array(size);
    this.chances = new Float64Array(rows.count);
    this.changedRows = new Int32Array(rows.count);
  }

  /** Counts every row afresh. */
  load(mass: Float64Array): void {
    const { rows, width, cells, table } = this;
    this.totalMass = 0;
    for (let at = 0; at < this.outcomes; at++) this.totalMass += this.mass[at] = mass[at];
    table.clear();
    this.candidates.length = 0;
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
    // An array may be longer than the tuple, which then reads none of its last elements.
    const end = only < 0 ? this.width : Math.min(only + 1, this.width);
    this.watched = 0;
    for (let row = lag; row < Math.min(count, lag + length); row++) {
      for (let at = Math.max(0, only); at < end && place[row] >= lag; at++) this.watch(row, at);
    }
  }

  /** Watches all that these rows can change. */
  watchAfterEach(rows: Int32Array, length: number, reach: Int32Array): void {
    const { place, count } = this.rows;
    const stride = this.width + 1;
    const marks = (this.marks ??= new Uint8Array(count * stride));
    for (let each = 0; each < length; each++) {
      const row = rows[each];
      for (let at = 0; at < reach.length; at += 2) {
        const later = row + reach[at];
        if (later >= count || place[later] !== place[row] + reach[at]) break;
        marks[later * stride + reach[at + 1]] = 1;
      }
    }
    this.watched = 0;
    for (let row = rows[0]; row < count; row++) {
      for (let at = 0; at < stride; at++) if (marks[row * stride + at]) this.watch(row, at);
    }
    marks.fill(0);
  }

  /** Lists the rows with the same tuple and outcome as this one, and returns how many there are. */
  rowsLike(row: number, out: Int32Array): number {
    const { slots, cells, width } = this;
    const { place, lag, count } = this.rows;
    const outcome = cells[row * (width + 1) + width];
    let length = 0;
    for (let other = 0; other < count; other++) {
      if (slots[other] !== slots[row] || place[other] < lag) continue;
      if (cells[other * (width + 1) + width] === outcome) out[length++] = other;
    }
    return length;
  }

  /** Notes the watched cells as the model's variables now have them. */
  record(candidate: number): void {
    const { watched, watchedRows, watchedPositions } = this;
    const start = this.candidates.length * watched;
    if (this.recorded.length < start + watched)
      this.recorded = lengthened(this.recorded, 2 * (start + watched));
    const { recorded } = this;
    for (let cell = 0; cell < watched; cell++)
      recorded[start + cell] = this.cellOf(watchedRows[cell], watchedPositions[cell]);
    this.candidates.push(candidate);
  }

  /**
   * Adds the log likelihood, up to a constant, of the current value and of each other one that was
   * recorded. `settle` must follow.
   */
  score(logWeights: Float64Array, current: number): void {
    const { candidates } = this;
    this.findChanges();
    if (this.changedCount === 0) return;
    logWeights[current] += this.removeRows(true);
    for (let at = 0; at < candidates.length; at++) {
      if (at > 0) this.removeRows(false);
      logWeights[candidates[at]] += this.addRows(at);
    }
  }

  /** Leaves the counts as one of those values has them. */
  settle(candidate: number): void {
    const { candidates } = this;
    if (this.changedCount > 0 && candidate !== candidates[candidates.length - 1]) {
      this.removeRows(false);
      this.addRows(candidates.indexOf(candidate));
    }
    while (candidates.length > 0) candidates.pop();
  }

  private watch(row: number, position: number): void {
    this.watchedRows[this.watched] = row;
    this.watchedPositions[this.watched++] = position;
  }

  private findChanges(): void {
    const { watched, watchedRows, watchedPositions, recorded, changedRows, cells, width } = this;
    const end = this.candidates.length * watched;
    let count = 0;
    let rowCount = 0;
    for (let cell = 0; cell < watched && end > 0; cell++) {
      const row = watchedRows[cell];
      const present = cells[row * (width + 1) + watchedPositions[cell]];
      let at = cell;
      while (at < end && recorded[at] === present) at += watched;
      if (at >= end) continue;
      this.originals[count] = present;
      this.changed[count++] = cell;
      if (rowCount === 0 || changedRows[rowCount - 1] !== row) changedRows[rowCount++] = row;
    }
    this.changedCount = count;
    this.changedRowCount = rowCount;
  }

  /** Takes the changed rows out of the counts. If asked, returns their log probability given the rest. */
  private removeRows(scores: boolean): number {
    const { changedRows, table, slots, cells, width, chances } = this;
    for (let at = 0; at < this.changedRowCount; at++) {
      const row = changedRows[at];
      const outcome = cells[row * (width + 1) + width] | 0;
      if (scores) this.noteChance(at, slots[row], outcome);
      table.remove(slots[row], outcome);
    }
    return scores ? logProduct(chances, this.changedRowCount) : 0;
  }

  /** Counts them as a record has them, or with -1 as they were, and returns the same. */
  private addRows(record: number): number {
    const { changed, changedRows, table, cells, hashes, width, slots } = this;
    for (let at = 0; at < this.changedCount; at++) {
      const row = this.watchedRows[changed[at]];
      const position = this.watchedPositions[changed[at]];
      const cell = row * (width + 1) + position;
      const value =
        record < 0 ? this.originals[at] : this.recorded[record * this.watched + changed[at]];
      if (position < width)
        hashes[row] += hashOfEntry(position, value) - hashOfEntry(position, cells[cell]);
      cells[cell] = value;
    }
    for (let at = 0; at < this.changedRowCount; at++) {
      const row = changedRows[at];
      slots[row] = table.add(cells, row * (width + 1), hashes[row]);
      this.noteChance(at, slots[row], cells[row * (width + 1) + width] | 0);
    }
    return logProduct(this.chances, this.changedRowCount);
  }

  /** The chance of a row that is counted, given the others. */
  private noteChance(at: number, slot: number, outcome: number): void {
    const { counts, totals } = this.table;
    const seen = counts[slot * this.outcomes + outcome] - 1;
    this.chances[at] = (seen + this.mass[outcome]) / (totals[slot] - 1 + this.totalMass);
  }
}

function logProduct(factors: Float64Array, length: number): number {
  let logged = 0;
  let product = 1;
  for (let at = 0; at < length; at++) {
    if (product < SMALLEST_PRODUCT || factors[at] < SMALLEST_PRODUCT) {
      logged += Math.log(product);
      product = 1;
    }
    product *= factors[at];
  }
  return logged + Math.log(product);
}
