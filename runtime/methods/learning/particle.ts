const SPARE_REGIMES = 4;

/** What a particle knows of the rows so far. An unbounded set has a spare slot for a new regime. */
export class Particle {
  label: number = -1;
  count: number = 0;
  /** The room for regimes in each array, and so the length of a line of `moves`. */
  stride: number = 0;
  /** The number of each regime's record of sufficient statistics. */
  records: Int32Array = new Int32Array(0);
  /** How many sequences began in each regime. */
  starts: Int32Array = new Int32Array(0);
  /** Counts of labels: a line for each previous label of a chain, or one for a mixture. */
  moves: Int32Array = new Int32Array(0);
  /** The values that are drawn and not integrated out, as `Carried` lays them out. */
  values: Float64Array = new Float64Array(0);
  /** Each label's probability on the row in hand: before its data, and then with them, summed. */
  shares: Float64Array = new Float64Array(0);

  constructor(private readonly isChain: boolean) {}

  /** Adds regimes with no rows, whose record is 0. */
  resize(count: number): void {
    this.count = count;
    if (count < this.stride) return;
    const { records, starts, moves, stride } = this;
    this.allocate(count + SPARE_REGIMES);
    this.records.set(records);
    this.starts.set(starts);
    for (let line = 0; line * stride < moves.length; line++)
      this.moves.set(moves.subarray(line * stride, (line + 1) * stride), line * this.stride);
  }

  become(other: Particle): void {
    if (this.stride !== other.stride) this.allocate(other.stride);
    if (this.values.length < other.values.length)
      this.values = new Float64Array(other.values.length);
    this.label = other.label;
    this.count = other.count;
    this.records.set(other.records);
    this.starts.set(other.starts);
    this.moves.set(other.moves);
    this.values.set(other.values);
    this.shares.set(other.shares);
  }

  private allocate(stride: number): void {
    this.stride = stride;
    this.records = new Int32Array(stride);
    this.starts = new Int32Array(stride);
    this.moves = new Int32Array(this.isChain ? stride * stride : stride);
    this.shares = new Float64Array(stride);
  }
}
