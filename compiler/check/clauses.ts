import type { Expression } from "../../grammar/index.js";
import { Echo, mistake } from "../mistakes.js";
import { all, at, call, equal, not, number } from "../term/algebra.js";
import { type Binder, type Dimension, type Term, fixedSize, newBinder } from "../term/term.js";
import type { Model } from "./model.js";
import type { Scope } from "./scope.js";
import type { GivingStatement, QuantityDeclaration } from "./symbols.js";
import { namesIn } from "./syntax.js";
import { unnamedAxis } from "./value.js";

/** Where along one axis a line holds: everywhere, or at one position (from 0). */
type Place = { index: string } | number | "first" | "before";

/** One of the lines that give a quantity. */
export interface Clause {
  statement: GivingStatement;
  places: Place[];
  binders: Binder[];
  scope: Scope;
  /** Where it holds, overrides taken out. */
  guard: Term;
  isPresample: boolean;
}

type Line = Pick<Clause, "statement" | "places">;

const isEverywhere = (place: Place): place is { index: string } => typeof place === "object";

function placeOf(model: Model, subscript: Expression): Place {
  if (subscript.kind === "name") {
    const { text } = subscript;
    const kind = model.symbols.declared.get(text)?.kind;
    if (model.symbols.broken.has(text)) throw new Echo();
    if (kind === "index") return { index: text };
    if (!kind && (text === "first" || text === "before")) return text;
    if (kind !== "const") throw mistake(subscript.span, "badTarget");
  }
  const usesIndex = namesIn(subscript).some(
    (name) => model.symbols.declared.get(name)?.kind !== "const",
  );
  const position = usesIndex ? NaN : model.constantOf(subscript, "A position");
  if (position === 0) throw mistake(subscript.span, "positionZero");
  if (!Number.isInteger(position) || position < 1) throw mistake(subscript.span, "badTarget");
  return position - 1;
}

function axisOf(model: Model, name: string, lines: Line[], axis: number): Dimension {
  const dimensionAt = (place: Place): Dimension | undefined => {
    if (typeof place === "number") return undefined;
    return isEverywhere(place) ? model.dimension(place.index) : model.rows;
  };
  const named = lines.find(({ places }) => dimensionAt(places[axis]));
  if (!named) {
    const size = 1 + Math.max(...lines.map(({ places }) => places[axis] as number));
    const matching = model.sets.filter((set) => fixedSize(set) === size);
    return matching.length === 1 ? matching[0] : unnamedAxis(size);
  }
  const dimension = dimensionAt(named.places[axis]) as Dimension;
  for (const { statement, places } of lines) {
    const place = places[axis];
    const { span } = statement.target;
    if (typeof place === "number" && dimension === model.rows)
      throw mistake(span, "numberedRow", name);
    if (typeof place !== "number" && dimensionAt(place) !== dimension) {
      throw mistake(span, "targetsDisagree", name, model.report.lineOf(named.statement.span));
    }
    const size = fixedSize(dimension) ?? Infinity;
    if (typeof place === "number" && place >= size) {
      throw mistake(span, "outOfRange", model.report.textOf(span), place + 1, String(size));
    }
  }
  return dimension;
}

function holdsAt(line: Line, point: readonly Place[]): boolean {
  return line.places.every((place, axis) =>
    isEverywhere(place) ? point[axis] !== "before" : place === point[axis],
  );
}

function overrides(special: Line, general: Line): boolean {
  return special !== general && holdsAt(general, special.places);
}

/** Every position must have exactly one line that no other line for it overrides. */
function checkCoverage(model: Model, name: string, lines: Line[], plate: Dimension[]): void {
  const points = plate.reduce<Place[][]>(
    (heads, dimension, axis) => {
      const singled = new Set(
        lines.map(({ places }) => places[axis]).filter((p) => !isEverywhere(p)),
      );
      const size = fixedSize(dimension) ?? Infinity;
      let other = 0;
      while (singled.has(other)) other++;
      const rest: Place = dimension.kind === "finite" ? other : { index: dimension.name };
      const places = [...singled, ...(other < size ? [rest] : [])];
      return heads.flatMap((head) => places.map((place) => [...head, place]));
    },
    [[]],
  );
  for (const point of points) {
    const holding = lines.filter((line) => holdsAt(line, point));
    const winners = holding.filter((line) => !holding.some((other) => overrides(other, line)));
    const words = point.map((p) => (isEverywhere(p) ? p.index : typeof p === "number" ? p + 1 : p));
    const position = `${name}[${words.join(", ")}]`;
    if (holding.length === 0) throw mistake(lines[0].statement.target.span, "notCovered", position);
    if (winners.length > 1) {
      const [first, second] = winners.map(({ statement }) => statement.target.span);
      throw mistake(second, "overridesOverlap", position, model.report.lineOf(first));
    }
  }
}

function checkLine(model: Model, name: string, line: Line, earlier: Line[]): void {
  const { span } = line.statement.target;
  const lineOf = ({ statement }: Line): number => model.report.lineOf(statement.span);
  const indices = line.places.filter(isEverywhere).map(({ index }) => index);
  const repeated = indices.find((index, position) => indices.indexOf(index) !== position);
  if (repeated) throw mistake(span, "repeatedIndex", repeated);
  for (const other of earlier) {
    if (other.places.length !== line.places.length) {
      throw mistake(span, "targetsDisagree", name, lineOf(other));
    }
    if (overrides(other, line) && overrides(line, other)) {
      throw mistake(span, "givenTwice", model.report.textOf(span), lineOf(other));
    }
  }
}

function conditionOf(line: Line, binders: readonly Binder[]): Term {
  return all(
    ...line.places.map((place, axis) => {
      const position = at(binders[axis]);
      if (place === "first") return equal(call("place", position), call("lagRows"));
      return typeof place === "number" ? equal(position, number(place)) : all();
    }),
  );
}

/** Sorts out which of a quantity's lines holds where, and the axes that they range over. */
export function clausesOf(
  model: Model,
  declaration: QuantityDeclaration,
): { plate: Dimension[]; clauses: Clause[] } {
  const name = declaration.name.text;
  const lines: Line[] = [];
  for (const statement of declaration.lines) {
    const places = statement.target.subscripts.map((subscript) => placeOf(model, subscript));
    checkLine(model, name, { statement, places }, lines);
    lines.push({ statement, places });
  }
  const plate = (lines[0]?.places ?? []).map((_, axis) => axisOf(model, name, lines, axis));
  const isPresample = (line: Line): boolean => line.places.includes("before");
  if (lines.length > 0 && !(declaration.data && lines.every(isPresample))) {
    checkCoverage(model, name, lines, plate);
  }
  const clauses = lines.map((line): Clause => {
    const binders = line.places.map((place, axis) =>
      newBinder(plate[axis], isEverywhere(place) ? place.index : plate[axis].name),
    );
    const named = binders.filter((_, axis) => isEverywhere(line.places[axis]));
    const exceptions = lines
      .filter((other) => overrides(other, line))
      .map((other) => not(conditionOf(other, binders)));
    // In `x[first] ~ ...` the row is still there for `y[first]` to find its sequence by.
    const unnamed = binders.filter((_, axis) => line.places[axis] === "first");
    return {
      ...line,
      binders,
      scope: new Map([...named, ...unnamed].map((binder) => [binder.name, binder])),
      guard: all(conditionOf(line, binders), ...exceptions),
      isPresample: isPresample(line),
    };
  });
  return { plate, clauses };
}
