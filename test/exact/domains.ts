/** Values to sum over, each with its quadrature weight. */
export type Domain = [value: any, measure: number][];

/** Gauss-Legendre nodes. */
export function between(low: number, high: number, nodes = 40): Domain {
  return Array.from({ length: nodes }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (nodes + 0.5));
    let slope = 0;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [previous, current] = [1, x];
      for (let n = 2; n <= nodes; n++) {
        [previous, current] = [current, ((2 * n - 1) * x * current - (n - 1) * previous) / n];
      }
      slope = (nodes * (x * current - previous)) / (x * x - 1);
      x -= current / slope;
    }
    return [(low + high + (high - low) * x) / 2, (high - low) / ((1 - x * x) * slope * slope)];
  });
}

/** Evenly spaced nodes, which suit a smooth density that has died away at both ends. */
export function evenly(low: number, high: number, nodes = 40): Domain {
  const step = (high - low) / nodes;
  return Array.from({ length: nodes }, (_, i) => [low + (i + 0.5) * step, step]);
}

/** As `evenly`, in the logarithm. */
export function positive(low = 0.005, high = 100, nodes = 50): Domain {
  return evenly(Math.log(low), Math.log(high), nodes).map(([x, step]) => [
    Math.exp(x),
    step * Math.exp(x),
  ]);
}

export function integers(low: number, high: number): Domain {
  return Array.from({ length: high - low + 1 }, (_, i) => [low + i, 1]);
}

/** A vector's domain, from a domain or a fixed number for each element. */
export function vector(...elements: (Domain | number)[]): Domain {
  return elements.reduce<Domain>(
    (heads, element) => {
      const tails: Domain = typeof element === "number" ? [[element, 1]] : element;
      return heads.flatMap(([head, a]) => tails.map(([x, b]): Domain[0] => [[...head, x], a * b]));
    },
    [[[], 1]],
  );
}

export function paths(labels: number, length: number): Domain {
  return vector(...Array<Domain>(length).fill(integers(1, labels)));
}

/** Paths whose labels are numbered in order of appearance: one for each partition of the rows. */
export function partitions(length: number): Domain {
  return paths(length, length).filter(([path]) =>
    path.every((label: number, t: number) => label <= Math.max(0, ...path.slice(0, t)) + 1),
  );
}

/** Paths that start at 1 and then stay or move on by one. */
export function breakPaths(length: number, last = length): Domain {
  return vector(1, ...Array<Domain>(length - 1).fill(integers(0, 1)))
    .map(([moves]): Domain[0] => {
      let label = 0;
      return [moves.map((move: number) => (label += move)), 1];
    })
    .filter(([path]) => path[length - 1] <= last);
}

export function eachPoint(
  domains: Record<string, Domain>,
  visit: (point: Record<string, any>, measure: number) => void,
): void {
  const entries = Object.entries(domains);
  const point: Record<string, any> = {};
  const descend = (depth: number, measure: number): void => {
    if (depth === entries.length) return visit(point, measure);
    const [name, domain] = entries[depth];
    for (const [value, weight] of domain) {
      point[name] = value;
      descend(depth + 1, measure * weight);
    }
  };
  descend(0, 1);
}

export function integral(domain: Domain, f: (x: any) => number): number {
  return domain.reduce((sum, [x, measure]) => sum + measure * f(x), 0);
}
