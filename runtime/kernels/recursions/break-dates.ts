import { Scratch } from "../../math/scratch.js";
import type { Random } from "../../random.js";
import type { Rows } from "../../rows.js";
import { type Scoring, strideFor } from "./scoring.js";

const MOST_CELLS = 32;
/** The test is only a guide, so this share of proposals ignores it. */
const BLIND_SHARE = 0.25;

/**
 * Proposes one or two dates within a segment, where the rows' scores say that its parameters
 * changed. The dates are cut into cells, and each cell or pair is weighted by its score test.
 */
export class BreakDates {
  private start: number = 0;
  private places: number = 0;
  private cells: number = 0;
  /** By the first date's cell, and then the second's. A lone date has `cells` for its second. */
  private readonly chances = new Float64Array(MOST_CELLS * (MOST_CELLS + 1));
  private readonly running = new Scratch();

  constructor(private readonly rows: Rows) {}

  /** For `count` dates after row `start` and before `end`. With no scores, all cells are alike. */
  prepare(start: number, end: number, count: number, scoring?: Scoring): void {
    const { chances } = this;
    this.start = start;
    this.places = end - start - 1;
    const cells = (this.cells = Math.min(MOST_CELLS, this.places));
    const size = cells * (cells + 1);
    for (let at = 0; at < size; at++) {
      const [first, second] = [Math.floor(at / (cells + 1)), at % (cells + 1)];
      const isPossible = count === 1 ? second === cells : first <= second && second < cells;
      chances[at] = isPossible ? 0 : -Infinity;
    }
    for (let coordinate = 0; scoring && coordinate < scoring.size; coordinate++)
      this.test(scoring, coordinate);

    let [largest, sum, possible] = [0, 0, 0];
    for (let at = 0; at < size; at++) largest = Math.max(largest, chances[at]);
    for (let at = 0; at < size; at++) {
      if (chances[at] === -Infinity) continue;
      sum += chances[at] = Math.exp(chances[at] - largest);
      possible++;
    }
    for (let at = 0; at < size; at++) {
      chances[at] =
        chances[at] < 0 ? 0 : ((1 - BLIND_SHARE) * chances[at]) / sum + BLIND_SHARE / possible;
    }
  }

  /** Fills `dates`. False if two fell in one cell and came out of order. */
  draw(random: Random, dates: number[]): boolean {
    const { chances, cells } = this;
    let chosen = 0;
    for (let at = 0, left = random.uniform(); at < cells * (cells + 1) && left >= 0; at++) {
      if (chances[at] > 0) chosen = at;
      left -= chances[at];
    }
    for (let at = 0; at < dates.length; at++) {
      const cell = at === 0 ? Math.floor(chosen / (cells + 1)) : chosen % (cells + 1);
      dates[at] = this.edge(cell) + random.integer(this.width(cell));
    }
    return dates.length === 1 || dates[0] < dates[1];
  }

  logChance(dates: readonly number[]): number {
    const first = this.cellOf(dates[0]);
    const second = dates.length > 1 ? this.cellOf(dates[1]) : this.cells;
    const widths = this.width(first) * (dates.length > 1 ? this.width(second) : 1);
    return Math.log(this.chances[first * (this.cells + 1) + second] / widths);
  }

  /** Raises each entry to half the score statistic for a change in this coordinate between its dates. */
  private test({ scores, stretches }: Scoring, coordinate: number): void {
    const { chances, cells, rows } = this;
    const stride = strideFor(rows);
    const running = this.running.take(2 * (cells + 1));
    let stretch = Math.floor((this.start - rows.lag) / stride);
    let [sum, information] = [0, 0];
    for (let cell = 0; cell <= cells; cell++) {
      const row = this.edge(cell) + (cell < cells ? this.width(cell) >> 1 : 0);
      for (; stretch < stretches && rows.lag + stretch * stride < row; stretch++) {
        const score = scores[coordinate * stretches + stretch];
        sum += score;
        information += score * score;
      }
      running[2 * cell] = sum;
      running[2 * cell + 1] = information;
    }
    for (let first = 0; first < cells; first++) {
      for (let second = first + 1; second <= cells; second++) {
        const at = first * (cells + 1) + second;
        const share = (running[2 * second + 1] - running[2 * first + 1]) / information;
        if (chances[at] < 0 || !(share > 1e-6 && share < 1 - 1e-6)) continue;
        const excess = running[2 * second] - running[2 * first] - share * sum;
        const statistic = (excess * excess) / (information * share * (1 - share));
        if (statistic < Infinity) chances[at] = Math.max(chances[at], statistic / 2);
      }
    }
  }

  private edge(cell: number): number {
    return this.start + 1 + Math.floor((cell * this.places) / this.cells);
  }

  private width(cell: number): number {
    return this.edge(cell + 1) - this.edge(cell);
  }

  private cellOf(date: number): number {
    let cell = 0;
    while (this.edge(cell + 1) <= date) cell++;
    return cell;
  }
}
