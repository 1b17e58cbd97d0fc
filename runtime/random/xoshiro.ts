const WORD = 2 ** 32;

/** A one-to-one scramble of 32 bits (the finaliser of MurmurHash3). */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** The xoshiro128** generator of Blackman and Vigna (2021). */
export class Xoshiro {
  readonly state = new Int32Array(4);

  constructor(seed: number, stream: number) {
    const state = this.state;
    // The top bit, which no safe integer reaches, keeps this start apart from all zeros.
    state.set([seed % WORD, Math.floor(seed / WORD) | (1 << 31), stream % WORD, stream / WORD]);
    // Each step can be undone and leaves zeros alone, so distinct starts stay distinct and non-zero.
    for (let step = 0; step < 16; step++) {
      state[step & 3] = scramble(state[step & 3] + Math.imul(state[(step + 3) & 3], 0x9e3779b9));
    }
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const state = this.state;
    const first = state[0];
    const second = state[1];
    const third = state[2] ^ first;
    const fourth = state[3] ^ second;
    state[0] = first ^ fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    const scaled = Math.imul(second, 5);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** The midpoint of one of 2^52 equal cells, so never 0 or 1. */
  uniform(): number {
    return ((this.bits() >>> 6) * 67108864 + (this.bits() >>> 6) + 0.5) * 2.220446049250313e-16;
  }
}
