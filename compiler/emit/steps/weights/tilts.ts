import { type Tilt, tiltsFrom } from "../../../analyse/tilts.js";
import { sideOf } from "../../../distributions/structured.js";
import { readAt } from "../../../graph/graph.js";
import { type HoldingTimesStep, cellOfTable } from "../../../plan/rules/weights/holding-times.js";
import {
  ZERO,
  all,
  array,
  at,
  call,
  local,
  multiply,
  randomCall,
  reduce,
  sizeOf,
} from "../../../term/algebra.js";
import { type Variable, bindersFor, plateOf } from "../../../term/term.js";
import { elementOf } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize, offsetOf } from "../../../graph/layout.js";
import { quoted } from "../../names.js";

/** Adds to the counts the jumps that were drawn from the weights and that the tilt turned back. */
export function writeFailedJumps(code: Code, counts: Variable, line: Tilt): void {
  const { unit } = code;
  const { factor, weights } = line;
  const plate = plateOf(weights);
  const departures = code.workspace("departures", denseSize(plate));
  code.line(`${departures}.fill(0);`);
  code.loop(factor, () =>
    code.line(`${departures}[${code.number(denseOffset(plate, line.source))}]++;`),
  );
  const source = bindersFor(plate);
  const made = call("entry", local(departures), denseOffset(plate, source.map(at)));
  const tilts = tiltsFrom(line, source);
  code.loop(
    { binders: source, guard: call(">", made, ZERO) },
    () => {
      const arrays = [counts, weights].map((one) => unit.identifier(one)).join(", ");
      const size = sizeOf(tilts.binders[0].dimension);
      const args = code.list(offsetOf(weights, source.map(at)), array(tilts), size, made);
      code.line(`${unit.use("addFailedJumps")}(random, ${arrays}, ${args});`);
    },
    [counts],
  );
}

function writeHoldingTimes(code: Code, { weights, priors, lines, totals }: HoldingTimesStep): void {
  for (const { binders, guard, value, args } of priors) {
    const mass = reduce("sum", value.binders, elementOf(args.mass, value.binders.map(at)));
    const drawn = randomCall("drawTotalRate", mass);
    code.loop({ binders, guard }, () => code.assign(totals, binders.map(at), code.number(drawn)), [
      totals,
    ]);
  }
  for (const line of lines) {
    const { factor, moves, times } = line;
    code.line(`${code.unit.identifier(moves)}.fill(0);`);
    code.loop(factor, () => code.assign(moves, [...line.source, factor.value.body], "1", "+="), [
      moves,
    ]);
    const source = bindersFor(plateOf(weights));
    const { binders: to, body: tilt } = tiltsFrom(line, source);
    const cell = [...source, ...to];
    const made = reduce("sum", to, readAt(moves, cell));
    const drawn = randomCall(
      "drawHoldingTime",
      made,
      reduce("sum", to, multiply(readAt(weights, cell), tilt)),
    );
    code.each(source, () => {
      code.assign(times, source.map(at), "0");
      code.name(made, "departures");
      code.when(call(">", made, ZERO), () =>
        code.assign(times, source.map(at), code.number(drawn)),
      );
    }, [times]);
  }
}

/** The weights of a source that was never left owe nothing to the tilts, and stay. */
function writeTiltedWeights(code: Code, step: HoldingTimesStep): void {
  const { unit } = code;
  const { weights } = step;
  const arrays = `${unit.identifier(weights)}, ${unit.logIdentifier(weights)}`;
  for (const prior of step.priors) {
    const { isLeft, shape, rate } = cellOfTable(step, prior);
    code.loop(
      { binders: prior.binders, guard: all(prior.guard, isLeft) },
      () => {
        const args = code.list(
          offsetOf(weights, prior.binders.map(at)),
          ...[shape, rate].map((body) => array({ binders: prior.value.binders, body })),
          sideOf(prior),
        );
        code.line(
          `${unit.use("drawNormalisedRates")}(random, ${arrays}, ${args}, ${quoted(weights.name)});`,
        );
      },
      [weights],
    );
  }
}

export function writeHoldingTimesStep(code: Code, step: HoldingTimesStep): void {
  if (step.kind === "holding times") writeHoldingTimes(code, step);
  else writeTiltedWeights(code, step);
}
