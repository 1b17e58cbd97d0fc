import { between, integers, integral, paths, vector } from "../../exact/domains.js";
import { holdToExact } from "../../exact/harness.js";

const Y = [0.8, NaN, 2.3];
const UNIT = between(0, 1, 16);

holdToExact({
  "a source whose tilts are all 0 can only end the path": {
    model: `index j, k in 1..2
      data y[t]
      P[j] ~ Dirichlet(2) over k
      on[j] ~ Bernoulli(0.5)
      near[j, k] = on[j] * k
      s[t] ~ Categorical(normalize(P[s[t-1]] * near[s[t-1]]))
      y[t] ~ Normal(s[t], sd: 1)`,
    data: { y: Y },
    over: { on: vector(integers(0, 1), integers(0, 1)), s: paths(2, 3) },
    weight({ on, s }) {
      const movesFrom = (from: number, b: number): number =>
        [1, 2]
          .filter((t) => s[t - 1] === from)
          .reduce((p, t) => (p * on[from - 1] * (s[t] === 2 ? 2 * b : 1 - b)) / (1 + b), 1);
      const [first, second] = [1, 2].map((from) =>
        integral(UNIT, (b) => b * (1 - b) * movesFrom(from, b)),
      );
      return first * second * Math.exp(-0.5 * ((Y[0] - s[0]) ** 2 + (Y[2] - s[2]) ** 2));
    },
    report: ({ on, s }) => [...on, ...s],
  },
});
