// Exact answers for latent paths, by methods that share nothing with the kernels.
import { normal, sum } from "../../exact/formulas.js";

/** A linear combination of independent standard normal shocks. */
export type Form = number[];

const dot = (a: Form, b: Form): number => a.reduce((total, x, i) => total + x * (b[i] ?? 0), 0);

export function combine(...parts: [weight: number, form: Form][]): Form {
  const length = Math.max(...parts.map(([, form]) => form.length));
  return Array.from({ length }, (_, i) => sum(parts.map(([w, form]) => w * (form[i] ?? 0))));
}

/** A normal model built from its shocks, and conditioned on one number at a time. */
export class Shocks {
  evidence = 1;
  private count = 0;
  private readonly seen: { direction: Form; value: number }[] = [];

  /** The sum of the parts and a new shock of this variance. */
  draw(variance: number, ...parts: [number, Form][]): Form {
    return combine([Math.sqrt(variance), [...Array(this.count++).fill(0), 1]], ...parts);
  }

  observe(form: Form, value: number): void {
    if (Number.isNaN(value)) return;
    const [mean, rest] = [this.mean(form), this.unexplained(form)];
    const sd = Math.sqrt(dot(rest, rest));
    this.evidence *= normal(value, mean, sd * sd);
    this.seen.push({ direction: combine([1 / sd, rest]), value: (value - mean) / sd });
  }

  /** In the order of the harness's `moments`. */
  moments(forms: Form[]): number[] {
    const product = (a: Form, b: Form): number =>
      this.mean(a) * this.mean(b) + dot(this.unexplained(a), this.unexplained(b));
    return forms.flatMap((form, i) => [
      this.mean(form),
      product(form, form),
      ...(i ? [product(form, forms[i - 1])] : []),
    ]);
  }

  private mean(form: Form): number {
    return sum(this.seen.map(({ direction, value }) => dot(form, direction) * value));
  }

  private unexplained(form: Form): Form {
    const parts = this.seen.map(({ direction }): [number, Form] => [
      -dot(form, direction),
      direction,
    ]);
    return combine([1, form], ...parts);
  }
}

export interface GridModel {
  rows: number;
  start(x: number): number;
  /** The density of `x` at this row given the value before it. */
  move(row: number, x: number, previous: number): number;
  emit(row: number, x: number): number;
}

/** The likelihood of a scalar chain, and each row's smoothed mean and mean square, on an even grid. */
export function smoothOnGrid(model: GridModel, low: number, high: number, nodes: number) {
  const width = (high - low) / nodes;
  const grid = Array.from({ length: nodes }, (_, i) => low + (i + 0.5) * width);
  const filtered: number[][] = [];
  let logLikelihood = 0;
  for (let row = 0; row < model.rows; row++) {
    const ahead = (x: number): number =>
      row ? sum(grid.map((z, i) => filtered[row - 1][i] * model.move(row, x, z))) : model.start(x);
    const joint = grid.map((x) => ahead(x) * model.emit(row, x) * width);
    const total = sum(joint);
    logLikelihood += Math.log(total);
    filtered.push(joint.map((mass) => mass / total));
  }
  const moments: number[][] = [];
  let later = grid.map(() => 1);
  for (let row = model.rows - 1; row >= 0; row--) {
    const total = dot(filtered[row], later);
    const masses = filtered[row].map((mass, i) => (mass * later[i]) / total);
    moments[row] = [dot(masses, grid), sum(grid.map((x, i) => masses[i] * x * x))];
    const pulls = grid.map((x, i) => (model.emit(row, x) * later[i]) / total);
    if (row) later = grid.map((z) => sum(grid.map((x, i) => pulls[i] * model.move(row, x, z))));
  }
  return { logLikelihood, moments };
}
