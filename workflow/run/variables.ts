import type { Convergence } from "../diagnostics/convergence.js";
import { columnName, elementName, positions } from "./layout.js";
import type { Posterior } from "./posterior.js";

/** One number a draw. */
export interface Variable {
  /** In a summary: `P[1,2]`. */
  name: string;
  /** In a CSV file: `P.1.2`. */
  column: string;
  /** One array a chain. */
  chains: Float64Array[];
}

/** A summary lists an array with its last index fastest, and CmdStan with its first. */
type Fastest = "first" | "last";

/** The reported quantities by element, then `log_likelihood` and each `occupied(s)`. */
export function reportedVariables(posterior: Posterior, fastest: Fastest): Variable[] {
  const added: Variable[] = [
    {
      name: "log_likelihood",
      column: "log_likelihood",
      chains: posterior.chains.map(({ quantities }) => quantities.logLikelihood),
    },
    ...posterior.labelSets.flatMap(({ plan, records }) =>
      plan.set.labels.map(({ name }, index) => ({
        name: `occupied(${name})`,
        column: `occupied_${name}`,
        chains: records.map(({ occupied }) => occupied[index]),
      })),
    ),
  ];
  const reserved = ["lp__", ...added.map(({ column }) => column)];
  const taken = [...reserved, ...posterior.quantities.map(({ quantity }) => quantity.name)];
  const own = posterior.quantities.flatMap((draws) => {
    let { name } = draws.quantity;
    if (reserved.includes(name)) while (taken.includes(name)) name += "_model";
    return elements(draws.shape, fastest).map(({ position, offset }, _, { length }) => ({
      name: elementName(name, position),
      column: columnName(name, position),
      chains: draws.chains.map((values) => everyNth(values, offset, length)),
    }));
  });
  return [...own, ...added];
}

/** Each element's position, and its offset within a draw. */
export function elements(
  shape: readonly number[],
  fastest: Fastest,
): { position: number[]; offset: number }[] {
  const ordered =
    fastest === "last"
      ? positions(shape)
      : positions(shape.toReversed()).map((position) => position.reverse());
  return ordered.map((position) => ({
    position,
    offset: position.reduce((offset, index, axis) => offset * shape[axis] + index - 1, 0),
  }));
}

function everyNth(values: Float64Array, offset: number, step: number): Float64Array {
  return new Float64Array(values.length / step).map((_, draw) => values[draw * step + offset]);
}

export type Diagnosed = Variable & Convergence;
