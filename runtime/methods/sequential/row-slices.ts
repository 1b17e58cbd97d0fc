import type { Field } from "../../state/field.js";
import type { Store } from "../../state/store.js";

/** An array along the rows: `blocks` runs over the axes before them, `cells` over those after. */
interface Lane {
  field: Field;
  blocks: number;
  cells: number;
}

function laneOf(field: Field, rowAxis: number): Lane {
  const size = (axes: Field["axes"]): number => axes.reduce((all, { count }) => all * count, 1);
  return {
    field,
    blocks: size(field.axes.slice(0, rowAxis)),
    cells: size(field.axes.slice(rowAxis + 1)),
  };
}

/** Copies all that is drawn or computed at a row to and from `width` consecutive numbers. */
export class RowSlices {
  readonly width: number;
  private readonly lanes: Lane[];
  private readonly rowCount: number;

  constructor(store: Store) {
    this.rowCount = store.rows.count;
    this.lanes = store
      .stateFields()
      .filter((field) => store.rowAxisOf(field) >= 0)
      .map((field) => laneOf(field, store.rowAxisOf(field)));
    this.width = this.lanes.reduce((sum, { blocks, cells }) => sum + blocks * cells, 0);
  }

  read(row: number, out: Float64Array, offset: number): void {
    const { lanes, rowCount } = this;
    for (let lane = 0; lane < lanes.length; lane++) {
      const { field, blocks, cells } = lanes[lane];
      for (let block = 0; block < blocks; block++) {
        const start = (block * rowCount + row) * cells;
        for (let cell = 0; cell < cells; cell++) out[offset++] = field.values[start + cell];
      }
    }
  }

  write(row: number, slice: Float64Array, offset: number): void {
    const { lanes, rowCount } = this;
    for (let lane = 0; lane < lanes.length; lane++) {
      const { field, blocks, cells } = lanes[lane];
      for (let block = 0; block < blocks; block++) {
        const start = (block * rowCount + row) * cells;
        for (let cell = 0; cell < cells; cell++) field.values[start + cell] = slice[offset++];
      }
    }
  }

  /** Every row's slice, one after another. */
  readAll(): Float64Array {
    const { rowCount, width } = this;
    const out = new Float64Array(rowCount * width);
    let column = 0;
    for (const { field, blocks, cells } of this.lanes) {
      const { values } = field;
      for (let block = 0; block < blocks; block++) {
        for (let cell = 0; cell < cells; cell++, column++) {
          const start = block * rowCount * cells + cell;
          for (let row = 0; row < rowCount; row++)
            out[row * width + column] = values[start + row * cells];
        }
      }
    }
    return out;
  }

  /** The highest label of a set at a row, or -1. */
  highestLabel(row: number, set: Field["labelsOf"]): number {
    let highest = -1;
    for (const { field, blocks, cells } of this.lanes) {
      for (let block = 0; field.labelsOf === set && block < blocks; block++) {
        const start = (block * this.rowCount + row) * cells;
        for (let cell = 0; cell < cells; cell++)
          highest = Math.max(highest, field.values[start + cell]);
      }
    }
    return highest;
  }
}
