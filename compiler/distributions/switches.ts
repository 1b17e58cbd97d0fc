// `Switches(hazard, to: weights)` is written as a `Categorical`, so that all which serves those serves it.
import type { Factor } from "../graph/graph.js";
import {
  ONE,
  ZERO,
  all,
  at,
  call,
  choose,
  divide,
  equal,
  log,
  multiply,
  number,
  reduce,
  scalar,
  subtract,
} from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import {
  type Binder,
  type Tensor,
  type Term,
  fixedSize,
  isCall,
  isNumber,
  newBinder,
} from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import { type Family, POSITIVE, UNIT } from "./family.js";
import { SCALAR_FAMILIES } from "./scalar.js";
import { CATEGORICAL } from "./structured.js";

/** Only a signature. */
export const SWITCHES: Family = {
  ...CATEGORICAL,
  name: "Switches",
  parameters: [
    { names: ["hazard"], positional: true, valid: UNIT },
    { names: ["to"], valid: POSITIVE },
  ],
};

/** Weights of tiny mass can all underflow. Under this total they are divided in logs. */
const LEAST_TOTAL = 1e-280;

/** The probabilities of staying, and of moving to each other label in proportion to its weight. */
export function switchingProbabilities(hazard: Term, weights: Tensor, previous: Term): Tensor {
  const [label, other, third] = ["k", "j", "i"].map((name) =>
    newBinder(weights.binders[0].dimension, name),
  );
  if (fixedSize(label.dimension) === 1) return { binders: [label], body: ONE };
  const [own, each] = [label, other].map((binder) => elementOf(weights, [at(binder)]));
  const total = reduce("sum", [other], multiply(each, call("!=", at(other), previous)));
  const logAt = (binder: Binder): Term =>
    choose(equal(at(binder), previous), number(-Infinity), log(elementOf(weights, [at(binder)])));
  const peak = reduce("max", [third], logAt(third));
  const scaledAt = (binder: Binder): Term => call("exp", subtract(logAt(binder), peak));
  const isZero = equal(log(own), number(-Infinity));
  const share = choose(
    call(">", total, number(LEAST_TOTAL)),
    divide(multiply(own, call("!=", at(label), previous)), total),
    choose(isZero, ZERO, divide(scaledAt(label), reduce("sum", [other], scaledAt(other)))),
  );
  const chance = call("asProbability", hazard);
  const body = choose(equal(at(label), previous), subtract(ONE, chance), multiply(chance, share));
  return { binders: [label], body };
}

/** Such a line as two: whether the label changed and, where it did, to which. */
export function partsOfSwitches(factor: Factor): Factor[] | undefined {
  const { binders, body } = factor.args.probabilities ?? scalar(ZERO);
  if (factor.family !== CATEGORICAL || body.kind !== "if" || !factor.isSwitches) return undefined;
  const [test, , moved] = body.args;
  const [chance, share] = isCall(moved, "*") ? moved.args : [ONE, moved];
  // A weight that may be negative must be looked at on the rows that stay, too.
  if (share.kind !== "if" || !(rangeOf(share.args[1]).low >= 0)) return undefined;
  const stays = elementOf({ binders, body: test }, [factor.value.body]);
  const changed = call("not", stays);
  const p = scalar(isCall(chance, "asProbability") ? chance.args[0] : chance);
  const family = SCALAR_FAMILIES.get("Bernoulli") as Family;
  const line = { ...factor, isSwitches: false };
  return [
    ...(isNumber(chance) ? [] : [{ ...line, family, value: scalar(changed), args: { p } }]),
    {
      ...line,
      guard: all(factor.guard, changed),
      args: { probabilities: { binders, body: share.args[1] } },
    },
  ];
}
