import type {
  Design,
  Piece,
  SelectionStep,
  Shrinkage,
} from "../../../plan/rules/parameters/selection.js";
import { ONE, ZERO, add, at, number, read, sizeOf, subtract } from "../../../term/algebra.js";
import { type Binder, type Read, type Term, newBinder } from "../../../term/term.js";
import { replacer } from "../../../term/traverse.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";
import { quoted } from "../../names.js";
import { addUp } from "../../sums.js";
import { RegressionWriter } from "./normal.js";

class SelectionWriter {
  private readonly regression: RegressionWriter;
  private readonly kernel: string;
  private readonly candidate: Binder;

  constructor(
    private readonly code: Code,
    private readonly step: SelectionStep,
  ) {
    this.regression = new RegressionWriter(code.unit, step.base);
    this.kernel = code.unit.kernel([step.variable.name, "selection"], "Selection");
    const size = number(step.values);
    this.candidate = newBinder({ name: "values", kind: "finite", declared: false, size }, "value");
  }

  write(): void {
    const { code, step, kernel, regression } = this;
    const { posterior } = regression;
    const sizes = code.list(regression.size, denseSize(step.variable.axes), number(step.values));
    code.line(`${regression.accumulate}();`);
    code.line(`${kernel}.begin(${posterior}.sums, ${sizes});`);
    for (const design of step.designs) this.writeDesign(design);
    for (const shrinkage of step.shrinkages) this.writeShrinkage(shrinkage);
    this.writeDraws();
    code.line(`${kernel}.finish();`);
    const each = (write: Parameters<RegressionWriter["eachCoordinate"]>[3]): void =>
      regression.eachCoordinate(code, [], step.base.members, write);
    each((variable, indices, place) =>
      code.line(`${posterior}.value[${place}] = ${code.number(read(variable, indices))};`),
    );
    code.line(`${posterior}.draw(0);`);
    each((variable, indices, place) =>
      code.assign(variable, indices, `${posterior}.value[${place}]`),
    );
  }

  /** Rewrites terms to read the candidate in place of this element. */
  private trying(owner: Read): (term: Term) => Term {
    return replacer([owner], [add(at(this.candidate), number(this.step.low))]);
  }

  private placeOf({ variable, args }: Read): Term {
    return denseOffset(variable.axes, args);
  }

  private writeDesign(design: Design): void {
    const { code, kernel } = this;
    const { binders, intercept, precision } = design;
    const [component] = intercept.binders;
    const variesByRow = binders.some((binder) => precision.free.has(binder));
    const side = component ? sizeOf(component.dimension) : ONE;
    const products = code.unit.kernel([this.step.variable.name, "columns"], "Columns");
    code.line(`${products}.begin(${code.number(side)});`);
    if (component) code.line(`${products}.setPrecisionMatrix(${code.number(precision)});`);
    else code.line(`${products}.setPrecision(${code.number(variesByRow ? ONE : precision)});`);
    code.loop(design, () => {
      code.line(`${products}.row(${code.number(variesByRow ? precision : ONE)});`);
      code.each(intercept.binders, () =>
        code.line(`${products}.intercept(${code.number(intercept.body)});`),
      );
    });
    for (const piece of design.pieces) this.writePiece(design, piece, products);
    code.line(`${kernel}.add(${products});`);
  }

  private writePiece(design: Design, piece: Piece, products: string): void {
    const { code, candidate } = this;
    const { binders, guard, weight, basis, coefficient, owner } = piece;
    const change = owner ? this.trying(owner) : (term: Term): Term => term;
    const writeBasis = (): void => {
      const cells = code.constant("cells", `${products}.nextBasis()`);
      const filled = code.variable("filled", "0");
      code.loop(design, () => code.line(`${cells}[${filled}++] = ${code.number(change(basis))};`));
      code.line(`${products}.keepBasis();`);
    };
    const [component] = design.intercept.binders;
    const args = [
      ...(owner ? [this.placeOf(owner), at(candidate)] : [number(-1), ZERO]),
      this.regression.coordinateOf(coefficient.variable, coefficient.args),
      component ? at(component) : ZERO,
      change(weight),
    ];
    const writeColumn = (): void => code.line(`${products}.column(${code.list(...args)});`);
    const candidates = owner ? [candidate] : [];
    // One basis serves all the candidates where they change only its weight.
    if ([guard, basis].some(({ variables }) => variables.has(this.step.variable))) {
      code.loop({ binders: [...binders, ...candidates], guard: change(guard) }, () => {
        writeBasis();
        writeColumn();
      });
    } else {
      code.loop(piece, () => {
        writeBasis();
        code.each(candidates, writeColumn);
      });
    }
  }

  private writeShrinkage(shrinkage: Shrinkage): void {
    const { code, candidate } = this;
    const { binders, guard, coefficient, owner, slope, intercept, precision } = shrinkage;
    const args = [
      this.placeOf(owner),
      at(candidate),
      this.regression.coordinateOf(coefficient.variable, coefficient.args),
      ...[slope, intercept, precision].map(this.trying(owner)),
    ];
    code.loop({ binders: [...binders, candidate], guard }, () =>
      code.line(`${this.kernel}.shrink(${code.list(...args)});`),
    );
  }

  private writeDraws(): void {
    const { code, kernel, candidate } = this;
    const { variable, element, low, values, density } = this.step;
    const indices = element.map(at);
    const place = denseOffset(variable.axes, indices);
    const current = subtract(read(variable, indices), number(low));
    const name = quoted(variable.name);
    const choice = code.unit.kernel([variable.name, "choice"], "Enumeration", "context", name);
    const set = (): void => code.line(`${kernel}.set(${code.list(place, current)});`);
    const drawOne = (): void => {
      const before = code.constant("current", code.number(current));
      const logWeights = code.constant("logWeights", `${choice}.candidates(${values})`);
      const score = (): void => {
        code.assign(variable, indices, code.number(add(at(candidate), number(low))));
        const args = `${code.list(place, at(candidate))}, ${addUp(code, density)}`;
        code.line(`${logWeights}[${code.number(at(candidate))}] = ${kernel}.score(${args});`);
      };
      code.each([candidate], score, [variable]);
      code.assign(variable, indices, `${choice}.draw(${before})${low === 0 ? "" : ` + ${low}`}`);
      set();
    };
    code.each(element, set);
    code.each(element, drawOne, [variable]);
  }
}

export function writeSelectionStep(code: Code, step: SelectionStep): void {
  new SelectionWriter(code, step).write();
}
