interface Generation {
  labels: Int32Array;
  /** Where each particle's parent stood in the generation before. */
  parents: Int32Array;
  before?: Generation;
}

/** The particles' labels after each row, and their descent. */
export class Ancestry {
  private readonly generations = new Map<number, Generation>();
  private lastRow: number = -1;

  add(row: number, labels: Int32Array, parents: Int32Array): void {
    this.generations.set(row, { labels, parents, before: this.generations.get(this.lastRow) });
    this.lastRow = row;
  }

  labelsAt(row: number): Int32Array {
    return this.at(row).labels;
  }

  parentsAt(row: number): Int32Array {
    return this.at(row).parents;
  }

  /** The labels of their parents, which needs a row before this one. */
  parentLabelsAt(row: number): Int32Array {
    const { parents, before } = this.at(row);
    return parents.map((parent) => (before as Generation).labels[parent]);
  }

  /** Writes a present particle's label at each row taken in, and -1 elsewhere. */
  trace(particle: number, path: Int32Array): Int32Array {
    path.fill(-1);
    for (let row = this.lastRow; row >= 0; row--) {
      const generation = this.generations.get(row);
      if (!generation) continue;
      path[row] = generation.labels[particle];
      particle = generation.parents[particle];
    }
    return path;
  }

  private at(row: number): Generation {
    const generation = this.generations.get(row);
    if (!generation) throw new RangeError(`Row ${row} has not been taken in.`);
    return generation;
  }
}
