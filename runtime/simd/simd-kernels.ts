import { SamplingError } from "../sampling-error.js";
import { BINARY } from "./binary.generated.js";
import type { Arrays, BeamArrays, Kernels } from "./kernels.js";

const PAGE_BYTES = 65536;
const CACHE_LINE_BYTES = 64;

type Exports = Record<
  Exclude<keyof Kernels, "reserve"> | "firstFreeByte",
  (...addressesAndSizes: number[]) => number
>;

interface Place {
  name: string;
  length: number;
  offset: number;
  Type: Float64ArrayConstructor | Int32ArrayConstructor;
}

/** The kernels in WebAssembly SIMD, with an instance and a memory of their own. */
export class SimdKernels implements Kernels {
  /** Compiled once, since a sequential pass makes hundreds of samplers. It holds no state. */
  private static compiled?: WebAssembly.Module;
  private readonly module: WebAssembly.Module;
  private memory!: WebAssembly.Memory;
  private wasm!: Exports;

  /** Throws where WebAssembly SIMD cannot run. */
  constructor() {
    this.module = SimdKernels.compiled ??= new WebAssembly.Module(
      Uint8Array.from(atob(BINARY), (character) => character.charCodeAt(0)),
    );
    this.instantiate(PAGE_BYTES);
  }

  reserve<Floats extends string, Ints extends string>(
    floats: Record<Floats, number>,
    ints: Record<Ints, number>,
  ): Arrays<Floats, Ints> {
    const start = this.wasm.firstFreeByte();
    let end = start;
    const place = (lengths: Record<string, number>, Type: Place["Type"]): Place[] =>
      Object.entries(lengths).map(([name, length]) => {
        const offset = Math.ceil(end / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
        end = offset + length * Type.BYTES_PER_ELEMENT + CACHE_LINE_BYTES;
        return { name, length, offset, Type };
      });
    const places = [...place(floats, Float64Array), ...place(ints, Int32Array)];

    try {
      this.instantiate(end);
    } catch {
      // Each memory takes gigabytes of address space, of which a process may be allowed few.
      this.clearAndGrow(start, end);
    }
    const { buffer } = this.memory;
    const arrays = places.map(({ name, length, offset, Type }) => [
      name,
      new Type(buffer, offset, length),
    ]);
    return Object.fromEntries(arrays) as Arrays<Floats, Ints>;
  }

  /**
   * A memory is better replaced than grown. Growing detaches its buffer, and once any buffer has been
   * detached V8 checks for that at every access to every typed array.
   */
  private instantiate(bytes: number): void {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    this.wasm = new WebAssembly.Instance(this.module, { env: { memory } }).exports as Exports;
    this.memory = memory;
  }

  private clearAndGrow(start: number, end: number): void {
    const { memory } = this;
    new Uint8Array(memory.buffer).fill(0, start);
    try {
      memory.grow(Math.max(0, Math.ceil((end - memory.buffer.byteLength) / PAGE_BYTES)));
    } catch {
      throw new SamplingError(
        `Drawing the labels needs ${Math.ceil(end / 1e6)} MB, which is more than can be had.`,
        "Use fewer rows or fewer states, or a prior that makes fewer states.",
      );
    }
  }

  scoreSquares(
    byState: Float64Array,
    byRow: Float64Array,
    score: Float64Array,
    products: number,
    rows: number,
    states: number,
  ): void {
    this.wasm.scoreSquares(
      byState.byteOffset,
      byRow.byteOffset,
      score.byteOffset,
      products,
      rows,
      states,
    );
  }

  weigh(
    score: Float64Array,
    starts: Int32Array,
    peaks: Float64Array,
    weights: Float64Array,
    rows: number,
    states: number,
  ): void {
    this.wasm.weigh(
      score.byteOffset,
      starts.byteOffset,
      peaks.byteOffset,
      weights.byteOffset,
      rows,
      states,
    );
  }

  weighBlocks(
    logs: Float64Array,
    peaks: Float64Array,
    weights: Float64Array,
    blocks: number,
    size: number,
  ): void {
    this.wasm.weighBlocks(logs.byteOffset, peaks.byteOffset, weights.byteOffset, blocks, size);
  }

  exponentiate(values: Float64Array, count: number): void {
    this.wasm.exponentiate(values.byteOffset, count);
  }

  add(
    left: Float64Array,
    right: Float64Array,
    rightFrom: number,
    sums: Float64Array,
    sumsFrom: number,
    count: number,
  ): void {
    this.wasm.add(
      left.byteOffset,
      right.byteOffset + 8 * rightFrom,
      sums.byteOffset + 8 * sumsFrom,
      count,
    );
  }

  forward(
    mass: Float64Array,
    inflow: Float64Array,
    moves: Float64Array,
    moveStep: number,
    states: number,
    first: number,
    end: number,
    ghost: number,
  ): number {
    return this.wasm.forward(
      mass.byteOffset,
      inflow.byteOffset,
      moves.byteOffset,
      moveStep,
      states,
      first,
      end,
      ghost,
    );
  }

  forwardBreaks(
    mass: Float64Array,
    weights: Float64Array,
    states: number,
    first: number,
    end: number,
  ): void {
    this.wasm.forwardBreaks(mass.byteOffset, weights.byteOffset, states, first, end);
  }

  forwardBeam(
    beam: BeamArrays,
    coreSize: number,
    states: number,
    cap: number,
    first: number,
    end: number,
  ): void {
    this.wasm.forwardBeam(
      beam.slices.byteOffset,
      beam.core.byteOffset,
      beam.intoCore.byteOffset,
      beam.coreMass.byteOffset,
      beam.coreInflow.byteOffset,
      beam.exitStart.byteOffset,
      beam.exitLabel.byteOffset,
      beam.exitChance.byteOffset,
      beam.outerStart.byteOffset,
      beam.outerLabel.byteOffset,
      beam.outerMass.byteOffset,
      beam.outerInflow.byteOffset,
      beam.pending.byteOffset,
      beam.sourceLabel.byteOffset,
      beam.sourceMass.byteOffset,
      coreSize,
      states,
      cap,
      first,
      end,
    );
  }

  weighEnvelope(
    score: Float64Array,
    peaks: Float64Array,
    weights: Float32Array,
    rows: number,
    states: number,
  ): void {
    this.wasm.weighEnvelope(score.byteOffset, peaks.byteOffset, weights.byteOffset, rows, states);
  }

  forwardEnvelope(
    mass: Float32Array,
    weights: Float32Array,
    scales: Float32Array,
    moves: Float32Array,
    states: number,
    first: number,
    end: number,
  ): void {
    this.wasm.forwardEnvelope(
      mass.byteOffset,
      weights.byteOffset,
      scales.byteOffset,
      moves.byteOffset,
      states,
      first,
      end,
    );
  }

  allocate(
    score: Float64Array,
    uniforms: Float64Array,
    running: Float64Array,
    labels: Int32Array,
    sites: number,
    states: number,
  ): void {
    this.wasm.allocate(
      score.byteOffset,
      uniforms.byteOffset,
      running.byteOffset,
      labels.byteOffset,
      sites,
      states,
    );
  }
}
