// What starts, scores and the row steps do with latent values that are seen only by interval.
import {
  type IntervalLine,
  boundsAt,
  categoryOf,
  intervalLineOf,
  intervalLinesOf,
  isGap,
} from "../analyse/interval-lines.js";
import { logMassOf } from "../distributions/density.js";
import { FLAT, NORMAL_VECTOR, sideOf } from "../distributions/structured.js";
import { type Factor, type Graph, type GraphNode, priorsOf, rowBinderOf } from "../graph/graph.js";
import {
  ONE,
  ZERO,
  all,
  array,
  at,
  call,
  choose,
  matrixCall,
  read,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import { lagBehind } from "../term/range.js";
import { type Binder, type Read, type Term, type Variable, bindersFor } from "../term/term.js";
import { elementOf, readsIn, substitute } from "../term/traverse.js";
import type { Code } from "./code.js";
import { offsetOf } from "../graph/layout.js";
import { quoted } from "./names.js";
import { PriorDrawWriter } from "./prior-draws.js";
import type { Unit } from "./unit.js";

/** Sets the missing cells of these lines from their latent values, at one row or at all. */
export function recordGaps(code: Code, lines: readonly IntervalLine[], row?: Binder): void {
  for (const line of lines) {
    const { binders, guard } = line.factor;
    const data = line.factor.variable as Variable;
    const here = (term: Term): Term => (row ? substitute(term, [binders[0]], [at(row)]) : term);
    code.loop(
      { binders: binders.slice(row ? 1 : 0), guard: here(all(guard, isGap(line))) },
      () => code.assign(data, binders.map(at).map(here), code.number(here(categoryOf(line)))),
      [data],
    );
  }
}

/** Under a flat prior, nothing but a datum beyond it keeps an outer cut finite. */
function writeOuterChecks(code: Code, { factor, cuts }: IntervalLine): void {
  const { unit } = code;
  const data = factor.variable as Variable;
  if (cuts.binders.length === 0) return;
  const count = sizeOf(cuts.binders[0].dimension);
  for (const [position, category] of [
    [ZERO, ZERO],
    [subtract(count, ONE), count],
  ]) {
    const isFlat = [...elementOf(cuts, [position]).variables].some((variable) =>
      priorsOf(unit.graph, variable).some(({ family }) => family === FLAT),
    );
    const args = [unit.identifier(data), unit.missingIdentifier(data), "store.rows"];
    if (isFlat)
      code.line(
        `${unit.use("checkCategorySeen")}(${args.join(", ")}, ${code.number(category)}, ${quoted(data.name)});`,
      );
  }
}

/** The function that moves a draw from the prior into the data's intervals, if there are any. */
export function enterIntervalsFunction(unit: Unit): string | undefined {
  const latents = intervalLinesOf(unit.graph);
  if (latents.size === 0) return undefined;
  const doc = "Starts the latent values inside the intervals that the data show.";
  return unit.addFunction({ name: unit.names.claim("enterIntervals"), doc }, (code) => {
    for (const [variable, lines] of latents) {
      for (const line of lines) writeOuterChecks(code, line);
      const [row, ...others] = bindersFor(variable.axes);
      const element = [row, ...others].map(at);
      const enter = (): void => {
        const { low, high } = boundsAt(lines, element);
        const args = code.list(read(variable, element), low, high);
        code.assign(variable, element, `${unit.use("pointWithin")}(${args})`);
      };
      const enterRow = (): void => {
        code.each(others, enter, [variable]);
        recordGaps(code, lines, row);
      };
      code.each([row], enterRow, "anything");
    }
  });
}

/** The latent value's own line, cut down to its interval, and the log probability of that. */
function within(prior: Factor, lines: readonly IntervalLine[]): { cut: Factor; logMass: Term } {
  const { truncation } = prior;
  const bounds = boundsAt(lines, prior.binders.map(at));
  const low = truncation ? call("max", bounds.low, truncation.low) : bounds.low;
  const high = truncation ? call("min", bounds.high, truncation.high) : bounds.high;
  const normaliser = truncation ? logMassOf(prior, truncation.low, truncation.high) : ZERO;
  const logMass = subtract(logMassOf(prior, low, high), normaliser);
  return { cut: { ...prior, truncation: { low, high } }, logMass };
}

/** Given its latent value a datum is certain, so its likelihood is taken over that value's own line. */
export function logChanceOfInterval(graph: Graph, factor: Factor): Term | undefined {
  const line = intervalLineOf(graph, factor);
  const priors = line ? priorsOf(graph, line.cell.variable) : [];
  if (!line || !priors.every(({ family }) => family.runtimeArgs)) return undefined;
  return priors.reduce((otherwise, prior) => {
    const here = (term: Term): Term => substitute(term, prior.binders, line.cell.args);
    return choose(here(prior.guard), here(within(prior, [line]).logMass), otherwise);
  }, ZERO);
}

/** Whether a line's interval is known by the time that a row comes to its latent value. */
function isKnownBefore(graph: Graph, prior: Factor, line: IntervalLine): boolean {
  const nodes = graph.order.flatMap((group) => group.nodes);
  const first = nodes.findIndex(({ variable }) => variable === prior.variable);
  const row = rowBinderOf(line.factor) as Binder;
  const isKnown = ({ variable, args }: Read): boolean => {
    const axis = variable.axes.indexOf(graph.rows);
    const drawn =
      graph.series.find((one) => one.variable === variable)?.exact?.variable ?? variable;
    return (
      axis < 0 ||
      (lagBehind(args[axis], row)?.low ?? 0) > 0 ||
      nodes.findLastIndex((node) => node.variable === drawn) < first
    );
  };
  return readsIn([line.offset, line.cuts.body, line.factor.guard]).every(isKnown);
}

function writeVectorWithin(code: Code, prior: Factor, lines: IntervalLine[], score: string): void {
  const { unit } = code;
  const variable = prior.variable as Variable;
  const { mean, cov, precision } = prior.args;
  const { binders } = prior.value;
  const { low, high } = boundsAt(lines, [...prior.binders, ...binders].map(at));
  const side = sideOf(prior);
  const args = code.list(
    offsetOf(variable, prior.binders.map(at)),
    array(mean),
    call("cholesky", cov ? array(cov) : matrixCall("inverse", precision), side),
    array({ binders, body: low }),
    array({ binders, body: high }),
    side,
  );
  code.line(
    `${score} += ${unit.use("drawVectorWithin")}(random, ${unit.identifier(variable)}, ${args});`,
  );
  code.wrote(variable);
}

/**
 * Draws a row's latent value inside its interval, and adds the log probability of that to the
 * score, so that no particle dies on the datum. False if the line is not one for that.
 */
export function writeWithinInterval(code: Code, node: GraphNode, score: string): boolean {
  const { graph } = code.unit;
  if (node.kind !== "factor" || !node.variable) return false;
  const lines = (intervalLinesOf(graph).get(node.variable) ?? []).filter((line) =>
    isKnownBefore(graph, node, line),
  );
  if (lines.length === 0) return false;
  if (node.family === NORMAL_VECTOR) {
    writeVectorWithin(code, node, lines, score);
    return true;
  }
  if (!node.family.runtimeArgs) return false;
  const { cut, logMass } = within(node, lines);
  const mass = code.constant("logMass", code.number(logMass));
  code.line(`${score} += ${mass};`);
  code.block(`if (${mass} > -Infinity)`, () => new PriorDrawWriter(code, cut).write());
  code.block("else", () => new PriorDrawWriter(code, node).write());
  return true;
}
