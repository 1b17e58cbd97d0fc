import type { Slope } from "../../../analyse/affine.js";
import { FLAT } from "../../../distributions/structured.js";
import { priorsOf } from "../../../graph/graph.js";
import { isKronecker } from "../../../plan/rules/parameters/kronecker.js";
import { coordinateDimensionsOf, keyDimensionsOf } from "../../../plan/rules/parameters/normal.js";
import type { BlockMember, NormalStep, Observation } from "../../../plan/step.js";
import {
  ONE,
  ZERO,
  add,
  all,
  array,
  at,
  multiply,
  negate,
  read,
  sizeOf,
  total,
} from "../../../term/algebra.js";
import {
  type Binder,
  type Dimension,
  type Term,
  type Variable,
  bindersFor,
  isCall,
  isNumber,
} from "../../../term/term.js";
import { substitute } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { requirementsFunction } from "../../simulate.js";
import { byState } from "../../sums.js";
import type { Unit } from "../../unit.js";
import { type Regressions, writeKronecker } from "./kronecker.js";
import { writeMovingBounds } from "./moving-bounds.js";
import { wantedGuard } from "../proposals.js";

/** Up to this many coefficients, the sums of a regression are written out one by one. */
const MOST_INLINED = 6;

/** Writes the regressions of a block: one for each value of its keys. */
export class RegressionWriter {
  readonly posterior: string;
  readonly keys: Dimension[];
  readonly size: Term;

  constructor(
    private readonly unit: Unit,
    private readonly step: NormalStep,
  ) {
    const { members, subjects, observations } = step;
    this.keys = keyDimensionsOf(members[0]);
    this.size = total(members.map((member) => denseSize(coordinateDimensionsOf(member))));
    this.posterior = unit.named(observations, "posterior", () =>
      unit.kernel(
        [...subjects, "posterior"],
        "NormalPosterior",
        "context",
        quoted(subjects.join(", ")),
        ...(mayKeepValues(unit, step) ? ["true"] : []),
      ),
    );
  }

  /** The function that adds up the posterior's sums. */
  get accumulate(): string {
    const { unit } = this;
    const { subjects, observations } = this.step;
    const doc = `Adds up the prior and the children of ${subjects.join(", ")} as weighted regressions.`;
    return unit.named(observations, "regress", () =>
      unit.addFunction({ name: unit.names.claim("regress", ...subjects), doc }, (code) =>
        this.writeSums(code),
      ),
    );
  }

  /** Sets the block to a draw from its posterior, or to the posterior's mode. */
  write(code: Code, method: "draw" | "mode"): void {
    const { posterior, step } = this;
    const keys = bindersFor(this.keys);
    code.line(`${this.accumulate}();`);
    code.loop(
      { binders: keys, guard: wantedGuard(this.unit, step, keys) },
      () => {
        const store = (): void =>
          this.eachCoordinate(code, keys, step.members, (variable, indices, coordinate) =>
            code.assign(variable, indices, `${posterior}.value[${coordinate}]`),
          );
        if (method === "draw") {
          this.eachCoordinate(code, keys, step.members, (variable, indices, coordinate) =>
            code.line(
              `${posterior}.value[${coordinate}] = ${code.number(read(variable, indices))};`,
            ),
          );
        }
        const key = denseOffset(this.keys, keys.map(at));
        writeMovingBounds(code, posterior, step.bounds, keys.map(at), [key, ZERO]);
        code.line(`${posterior}.${method}(${code.number(key)});`);
        store();
        if (!step.isConstrained) return;
        if (step.isRetried) {
          const holds = `${requirementsFunction(this.unit)}()`;
          const goesOn = code.variable("goesOn", "true");
          const retry = (): void => {
            code.line(`${goesOn} = ${posterior}.retry(${holds});`);
            store();
          };
          return code.block(`while (${goesOn})`, retry, step.writes);
        }
        code.block(`if (!${requirementsFunction(this.unit)}())`, () => {
          code.line(`${posterior}.reject();`);
          store();
        });
      },
      step.writes,
    );
  }

  eachCoordinate(
    code: Code,
    keys: readonly Binder[],
    members: readonly BlockMember[],
    write: (variable: Variable, indices: Term[], coordinate: string) => void,
  ): void {
    for (const member of members) {
      const { variable, keyAxes } = member;
      const own = bindersFor(coordinateDimensionsOf(member));
      const unused = [...own];
      const indices = variable.axes.map((_, axis) =>
        at(keyAxes.includes(axis) ? keys[keyAxes.indexOf(axis)] : (unused.shift() as Binder)),
      );
      code.each(
        own,
        () => write(variable, indices, code.number(this.coordinateOf(variable, indices))),
        this.step.writes,
      );
    }
  }

  private memberOf(variable: Variable): BlockMember {
    return this.step.members.find((member) => member.variable === variable) as BlockMember;
  }

  coordinateOf(variable: Variable, indices: readonly Term[]): Term {
    const member = this.memberOf(variable);
    const earlier = this.step.members.slice(0, this.step.members.indexOf(member));
    const own = denseOffset(
      coordinateDimensionsOf(member),
      indices.filter((_, axis) => !member.keyAxes.includes(axis)),
    );
    return add(total(earlier.map((other) => denseSize(coordinateDimensionsOf(other)))), own);
  }

  private get regressions(): Regressions {
    const { unit, step, posterior, keys, size } = this;
    const binders = bindersFor(keys);
    return {
      posterior,
      count: denseSize(keys),
      size,
      indexOf: (key) => denseOffset(keys, key),
      isWanted: (key) => substitute(wantedGuard(unit, step, binders), binders, key),
      coordinateOf: ({ variable, args }) => this.coordinateOf(variable, args),
    };
  }

  writeSums(code: Code): void {
    const { posterior, step } = this;
    code.line(`${posterior}.reset(${code.list(denseSize(this.keys), this.size)});`);
    const sums = step.observations.some((one) => this.isInlined(one))
      ? code.constant("sums", `${posterior}.sums`)
      : "";
    for (const observation of step.observations) {
      if (isKronecker(observation)) {
        writeKronecker(code, observation, this.regressions);
        continue;
      }
      const { change, ...repeated } = byState(code, observation, [observation.precision]);
      code.loop(repeated, () => {
        if (this.isInlined(observation)) this.writeInline(code, observation, sums);
        else this.writeGeneral(code, observation, change);
      });
    }
    for (const { variable, binders, guard, low, high } of step.bounds) {
      const key = denseOffset(
        this.keys,
        this.memberOf(variable).keyAxes.map((axis) => at(binders[axis])),
      );
      const coordinate = this.coordinateOf(variable, binders.map(at));
      code.loop({ binders, guard }, () =>
        code.line(`${posterior}.truncate(${code.list(key, coordinate, low, high)});`),
      );
    }
  }

  private isInlined({ intercept, slopes }: Observation): boolean {
    const isFixed = ({ binders, guard, read }: Slope): boolean =>
      binders.length === 0 &&
      isNumber(guard, 1) &&
      isNumber(this.coordinateOf(read.variable, read.args));
    return (
      intercept.binders.length === 0 &&
      isNumber(this.size) &&
      slopes.length <= MOST_INLINED &&
      slopes.every(isFixed)
    );
  }

  private writeInline(
    code: Code,
    { key, intercept, slopes, precision }: Observation,
    sums: string,
  ): void {
    const { size } = this;
    const start = multiply(denseOffset(this.keys, key), multiply(size, add(size, ONE)));
    const coordinates = slopes.map(({ read }) => this.coordinateOf(read.variable, read.args));
    const cells = slopes.flatMap((slope, a) => {
      const weighted = multiply(precision, slope.value);
      const products = slopes.flatMap((other, b) =>
        (coordinates[b] as Term & { value: number }).value <=
        (coordinates[a] as Term & { value: number }).value
          ? [[add(multiply(coordinates[a], size), coordinates[b]), multiply(weighted, other.value)]]
          : [],
      );
      return [
        ...products,
        [add(multiply(size, size), coordinates[a]), negate(multiply(weighted, intercept.body))],
      ];
    });
    const values = cells.map(([, value]) => value);
    code.share([start, precision, ...values]);
    code.name(start, "start");
    // A product with `1 / v` is written as a division, so there only `v` is worked out first.
    if (code.occursIn(precision, values)) code.name(precision, "precision");
    else if (isCall(precision, "/")) code.number(precision.args[1]);
    for (const [offset, value] of cells) {
      const addend = code.number(value);
      if (addend !== "0") code.line(`${sums}[${code.number(add(start, offset))}] += ${addend};`);
    }
  }

  private writeGeneral(
    code: Code,
    { key, intercept, slopes, precision }: Observation,
    change: (term: Term) => Term,
  ): void {
    const { posterior } = this;
    const [component] = intercept.binders;
    for (const slope of slopes) {
      const args = [
        this.coordinateOf(slope.read.variable, slope.read.args),
        slope.value,
        ...(component ? [at(component)] : []),
      ];
      code.loop(
        { binders: [...intercept.binders, ...slope.binders], guard: all(change(slope.guard)) },
        () => code.line(`${posterior}.slope(${code.list(...args.map(change))});`),
      );
    }
    const args = [
      denseOffset(this.keys, key),
      component ? array(intercept) : intercept.body,
      precision,
    ].map(change);
    const length = component ? [sizeOf(component.dimension)] : [];
    code.line(
      `${posterior}.${component ? "observeVector" : "observe"}(${code.list(...args, ...length)});`,
    );
  }
}

/** Whether its conditional is sure to be proper, and its variables always hold a draw to move from. */
function mayKeepValues({ graph, plan }: Unit, { members }: NormalStep): boolean {
  return members.every(
    ({ variable }) =>
      priorsOf(graph, variable).every(({ family }) => family !== FLAT) &&
      plan.steps.every(({ integratesOut }) => !integratesOut.includes(variable)),
  );
}
