import fc from "fast-check";

/** A weight, and what to make. A weight of 0 or `false` rules the option out. */
export type Option<Made> = [weight: number | false | undefined, make: () => Made];

/** The option taken at each place in the tree of choices. A place left out takes its first. */
type Decisions = ReadonlyMap<string, number>;

/** Nested choices, each filed under its parents, so that undoing one leaves the rest as they are. */
export class Choices {
  readonly made = new Map<string, number>();
  private parent = "";
  private siblings = 0;

  constructor(private readonly decide: (place: string, weights: number[]) => number) {}

  /** List the simplest option first: a failing case shrinks towards it. */
  choose<Made>(...options: Option<Made>[]): Made {
    const weights = options.map(([weight]) => weight || 0);
    const simplest = weights.findIndex((weight) => weight > 0);
    const place = `${this.parent}/${this.siblings}`;
    const wanted = this.decide(place, weights);
    const taken = weights[wanted] > 0 ? wanted : simplest;
    if (taken !== simplest) this.made.set(place, taken);
    const { parent, siblings } = this;
    [this.parent, this.siblings] = [`${place}:${taken}`, 0];
    const result = options[taken][1]();
    [this.parent, this.siblings] = [parent, siblings + 1];
    return result;
  }

  among<Item>(items: readonly Item[]): Item {
    return this.choose(...items.map((item): Option<Item> => [1, () => item]));
  }

  maybe<Made>(chance: number | false, make: () => Made): Made | undefined {
    return this.choose<Made | undefined>([1 - (chance || 0), () => undefined], [chance, make]);
  }

  chance(chance: number | false): boolean {
    return this.maybe(chance, () => true) ?? false;
  }
}

class Composed<Made> extends fc.Arbitrary<Made> {
  constructor(private readonly compose: (choices: Choices) => Made) {
    super();
  }

  generate(random: fc.Random): fc.Value<Made> {
    const choices = new Choices((_place, weights) => {
      let left = random.nextDouble() * weights.reduce((sum, weight) => sum + weight);
      return weights.findIndex((weight) => (left -= weight) < 0);
    });
    return new fc.Value(this.compose(choices), { decisions: choices.made, resumeAt: 0 });
  }

  canShrinkWithoutContext(_value: unknown): _value is Made {
    return false;
  }

  /** Undoes one decision at a time, going on from the last one that could be undone. */
  shrink(_value: Made, context: unknown): fc.Stream<fc.Value<Made>> {
    const { decisions, resumeAt } = context as { decisions: Decisions; resumeAt: number };
    const places = [...decisions.keys()];
    return fc.stream(places.keys()).map((step) => {
      const at = (resumeAt + step) % places.length;
      const choices = new Choices((place) =>
        place === places[at] ? -1 : (decisions.get(place) ?? -1),
      );
      return new fc.Value(this.compose(choices), { decisions: choices.made, resumeAt: at });
    });
  }
}

/** Whatever `compose` makes of random choices, as an arbitrary that shrinks. */
export function composed<Made>(compose: (choices: Choices) => Made): fc.Arbitrary<Made> {
  return new Composed(compose);
}
