import type { QuantityDescription } from "../../../runtime/description.js";
import type { ModelData, Sampler } from "../../../runtime/sampler.js";
import type { Layout } from "../layout.js";
import { panelPaths } from "./panels.js";
import { ThinnedStore, type Thinned } from "./thinned-store.js";

/** Bands come from at most this many draws a chain, and from fewer when the path is long. */
export const BAND_DRAWS = 256;
export const BAND_CELLS = 1_000_000;
export const FEWEST_BAND_DRAWS = 16;

/** A latent path, or the missing cells of a series. */
export interface Path {
  quantity: QuantityDescription;
  /** The places in `read` that are followed. */
  cells: Int32Array;
  /** For what is worked out from a draw, and is no quantity of the model. */
  read?(sampler: Sampler): Float64Array;
}

export interface PathRecord {
  /** Over every draw, by followed cell. */
  sums: Float64Array;
  sample: Float64Array[];
}

export interface SavedPathRecord {
  sums: Float64Array;
  sample: Thinned<Float64Array>;
}

export function followedPaths(layout: Layout, data: ModelData): Path[] {
  const own = layout.description.quantities.flatMap((quantity) => {
    const cells = followedCells(quantity, layout, data);
    return cells.length > 0 ? [{ quantity, cells: Int32Array.from(cells) }] : [];
  });
  return [...own, ...panelPaths(layout, data.rows, data.sequenceStarts)];
}

function followedCells(quantity: QuantityDescription, layout: Layout, data: ModelData): number[] {
  const { name, role, axes, labelsOf } = quantity;
  if (role === "data") {
    const { values } = data.series[name];
    return [...values.keys()].filter((cell) => Number.isNaN(values[cell]));
  }
  if (role !== "drawn" || labelsOf || !axes.every((axis) => layout.isStable(axis))) return [];
  const along = layout.lanes(quantity);
  if (!along) return [];
  return along.lanes.flatMap(({ first }) =>
    Array.from({ length: data.rows }, (_, row) => first + row * along.stride),
  );
}

export class PathRecorder {
  private readonly sums: Float64Array;
  private readonly store: ThinnedStore<Float64Array>;

  constructor(
    private readonly sampler: Sampler,
    private readonly path: Path,
    saved?: SavedPathRecord,
  ) {
    this.sums = saved?.sums ?? new Float64Array(path.cells.length);
    const capacity = Math.min(BAND_DRAWS, BAND_CELLS / path.cells.length);
    this.store = new ThinnedStore(capacity, undefined, FEWEST_BAND_DRAWS);
    if (saved) this.store.restore(saved.sample);
  }

  record(draw: number): void {
    const { sums } = this;
    const { cells, quantity } = this.path;
    const values = this.path.read?.(this.sampler) ?? this.sampler.read(quantity.name);
    for (let i = 0; i < cells.length; i++) sums[i] += values[cells[i]];
    this.store.offer(draw, () => sums.map((_, i) => values[cells[i]]));
  }

  save(): SavedPathRecord {
    return { sums: this.sums, sample: this.store.kept };
  }

  result(): PathRecord {
    return { sums: this.sums, sample: this.store.kept.items };
  }
}
