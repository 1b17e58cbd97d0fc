import type { Sampler } from "../../../runtime/sampler.js";
import type { Layout } from "../layout.js";
import { packState, unpackState, type PackedState, type Wholes } from "./states.js";

function renamed(labels: Wholes, order: Int32Array): Wholes {
  const newLabel = order.map((_, old) => order.indexOf(old));
  const Narrow = order.length <= 1 << 7 ? Int8Array : Int16Array;
  const values = new Narrow(labels.values);
  for (let at = 0; at < values.length; at++) if (values[at] >= 0) values[at] = newLabel[values[at]];
  return { ...labels, values };
}

/**
 * A state with finite sets in a new order. Paths of labels, which are most of a state, are renamed
 * as they are packed: only the rest goes through the sampler.
 */
export function relabelled(
  state: PackedState,
  orders: [set: string, order: Int32Array][],
  { description }: Layout,
  sampler: Sampler,
): PackedState {
  if (orders.length === 0) return state;
  const orderOf = new Map(orders);
  const paths: Wholes[] = [];
  const others: Wholes[] = [];
  for (const part of state.wholes) {
    const quantity = description.quantities.find(({ name }) => name === part.name);
    const order = orderOf.get(quantity?.labelsOf ?? "");
    if (order && !quantity?.axes.some((axis) => orderOf.has(axis)))
      paths.push(renamed(part, order));
    else others.push(part);
  }
  const rest = unpackState({ ...state, wholes: others });
  sampler.restore(rest);
  for (const [set, order] of orders) sampler.relabel(set, order);
  const moved = packState(sampler.save(Object.keys(rest.values)));
  return { ...moved, wholes: [...moved.wholes, ...paths] };
}
