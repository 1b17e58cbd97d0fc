import { DIRICHLET, STICKS, sideOf } from "../../../distributions/structured.js";
import { offsetOf } from "../../../graph/layout.js";
import type { CountStep, WeightsStep } from "../../../plan/step.js";
import { all, array, at, isRandomCall, sizeOf } from "../../../term/algebra.js";
import type { Term } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { quoted } from "../../names.js";
import { wantedGuard } from "../proposals.js";
import { writeFailedJumps } from "./tilts.js";

/** A search for the mode takes the mean of a table count in place of a draw. */
function countOf(code: Code, count: Term): string {
  const drawn = code.number(count);
  if (!code.unit.plan.search || !isRandomCall(count)) return drawn;
  const mean = `${code.unit.use("meanTables")}(${code.list(...count.args.slice(2))})`;
  return `context.modes ? ${mean} : ${drawn}`;
}

export function writeCountStep(code: Code, { counts, tallies, tilts }: CountStep): void {
  // A beam can leave an unbounded set with room for a hundred times the elements in use.
  const [first] = counts.axes;
  const inUse =
    first?.kind === "unbounded" ? `, 0, ${code.number(offsetOf(counts, [sizeOf(first)]))}` : "";
  code.line(`${code.unit.identifier(counts)}.fill(0${inUse});`);
  for (const tally of tallies) {
    code.loop(tally, () => code.assign(counts, tally.cell, countOf(code, tally.count), "+="), [
      counts,
    ]);
  }
  for (const tilt of tilts ?? []) writeFailedJumps(code, counts, tilt);
}

export function writeWeightsStep(code: Code, { variable, counts, priors }: WeightsStep): void {
  const { unit } = code;
  const posterior = unit.kernel(
    [variable.name, "posterior"],
    "WeightsPosterior",
    "context",
    quoted(variable.name),
  );
  const arrays = [
    unit.identifier(variable),
    unit.logIdentifier(variable),
    unit.identifier(counts),
  ].join(", ");
  for (const prior of priors) {
    const method =
      prior.family === DIRICHLET
        ? "dirichlet"
        : prior.family === STICKS
          ? "sticks"
          : "unorderedSticks";
    const { mass, concentration } = prior.args;
    code.loop(
      {
        ...prior,
        guard: all(wantedGuard(unit, { writes: [variable] }, prior.binders), prior.guard),
      },
      () => {
        const args = code.list(
          offsetOf(variable, prior.binders.map(at)),
          mass ? array(mass) : concentration.body,
          sideOf(prior),
        );
        code.line(`${posterior}.${method}(${arrays}, ${args});`);
      },
      [variable],
    );
  }
}
