import { SamplingError } from "../sampling-error.js";

/** Arrays are laid out by `capacity`, and the first `count` positions are in use. */
export interface Axis {
  readonly name: string;
  readonly count: number;
  readonly capacity: number;
  /** For the slots of an unbounded set: that set. */
  readonly restOf?: Unbounded;
}

const FIRST_CAPACITY = 16;
const MOST_ELEMENTS = 1 << 20;
/** Rejected elements have no weights, and past this capacity no room is made for any. */
const ROOMY = 64;

/**
 * An unbounded set. Its first `count` elements exist; all the others are integrated out, and each
 * vector of weights holds their total in one more slot.
 */
export class Unbounded implements Axis {
  count: number;
  capacity: number;
  /** Elements from here on are draws that a requirement rejected. */
  firstRejected: number = Infinity;
  /** Past this, memory would run out before long. */
  limit: number = MOST_ELEMENTS;
  /** While rejected elements fill more than this, arrays of weights stay as they are and go unread. */
  capacityOfWeights?: number;
  readonly slots: Axis;

  constructor(
    readonly name: string,
    /** The elements that the model or its data name by number, which are never dropped. */
    public minimum: number,
    readonly exchangeable: boolean,
    private readonly onResize: () => void,
  ) {
    this.count = minimum;
    this.capacity = Math.max(FIRST_CAPACITY, 2 * minimum);
    this.slots = new Slots(this);
  }

  /** Makes room for one more element, and returns its position. */
  add(): number {
    this.resize(this.count + 1);
    return this.count - 1;
  }

  /**
   * Appends, for each element, the draws that a rejection sampler would have thrown away on the
   * way to it. `propose` draws the last element and says whether it is acceptable.
   */
  addRejected(propose: () => boolean, needsWeights: boolean = true): void {
    this.firstRejected = this.count;
    for (let element = 0; element < this.firstRejected; element++) {
      do {
        if (!needsWeights && this.capacity >= ROOMY && this.count + 1 >= this.capacity)
          this.capacityOfWeights ??= this.capacity;
        this.growTo(this.count + 1, needsWeights ? this.limit : MOST_ELEMENTS);
      } while (!propose());
      this.count--;
    }
  }

  dropRejected(): void {
    this.count = this.firstRejected;
    this.firstRejected = Infinity;
    this.shrinkToWeights();
  }

  resize(count: number): void {
    // A step among rejected elements may have stopped with an error.
    this.shrinkToWeights();
    this.growTo(count, this.limit);
  }

  private shrinkToWeights(): void {
    if (this.capacityOfWeights === undefined) return;
    this.capacity = this.capacityOfWeights;
    this.capacityOfWeights = undefined;
    this.onResize();
  }

  private growTo(count: number, limit: number): void {
    if (count > limit) {
      throw new SamplingError(
        `The unbounded ${this.name} needs more than ${limit} elements at once.`,
        "Its concentration has become very large, or the fractions of its sticks very small: give them a tighter prior, or make the index finite.",
      );
    }
    this.count = count;
    if (count < this.capacity) return;
    while (count >= this.capacity) this.capacity *= 2;
    this.onResize();
  }
}

class Slots implements Axis {
  readonly name: string;

  constructor(readonly restOf: Unbounded) {
    this.name = restOf.name;
  }

  get count(): number {
    return this.restOf.count + 1;
  }

  get capacity(): number {
    return this.restOf.capacity;
  }
}
