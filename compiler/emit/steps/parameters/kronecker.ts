import type { KroneckerObservation } from "../../../plan/rules/parameters/kronecker.js";
import { add, all, array, at, equal, multiply, sizeOf, total } from "../../../term/algebra.js";
import type { Read, Term } from "../../../term/term.js";
import type { Code } from "../../code.js";
import { denseOffset, denseSize } from "../../../graph/layout.js";

/** The regressions that an observation is added to. */
export interface Regressions {
  posterior: string;
  count: Term;
  size: Term;
  indexOf(key: readonly Term[]): Term;
  /** False for a regression that a proposal leaves alone. */
  isWanted(key: readonly Term[]): Term;
  coordinateOf(read: Read): Term;
}

/** Gathers the cross-products of the rows under each label, and spreads them out once for each. */
export function writeKronecker(
  code: Code,
  { binders, guard, key, intercept, slopes, precision, groups }: KroneckerObservation,
  regressions: Regressions,
): void {
  const { label, change } = groups;
  const [component] = intercept.binders;
  const equations = sizeOf(component.dimension);
  const axes = slopes.map((slope) => slope.binders.map(({ dimension }) => dimension));
  const width = total(axes.map(denseSize));
  const places = slopes.map((slope, index) =>
    add(
      total(axes.slice(0, index).map(denseSize)),
      denseOffset(axes[index], slope.binders.map(at)),
    ),
  );
  const products = code.unit.kernel([regressions.posterior, "products"], "CrossProducts");
  const regressors = code.workspace("regressors", width);
  const coordinates = code.workspace("coordinates", multiply(equations, width));
  const put = (table: string, place: Term, value: Term): void =>
    code.line(`${table}[${code.number(place)}] = ${code.number(change(value))};`);

  code.each(label ? [label.state] : [], () => {
    code.line(`${products}.reset(${code.list(regressions.count, width, equations)});`);
    const isInGroup = label ? [equal(label.read, at(label.state))] : [];
    code.loop({ binders, guard: all(guard, ...isInGroup, regressions.isWanted(key)) }, () => {
      slopes.forEach((slope, index) =>
        code.each(slope.binders, () => put(regressors, places[index], slope.value)),
      );
      const [regression, intercepts] = [regressions.indexOf(key), array(intercept)].map((term) =>
        code.number(change(term)),
      );
      code.line(`${products}.add(${regression}, ${regressors}, ${intercepts});`);
    });
    code.block(`if (!${products}.isEmpty)`, () => {
      slopes.forEach((slope, index) =>
        code.each([component, ...slope.binders], () => {
          const place = add(multiply(at(component), width), places[index]);
          put(coordinates, place, regressions.coordinateOf(slope.read));
        }),
      );
      const [size, matrix] = [regressions.size, change(precision)].map((term) => code.number(term));
      code.line(
        `${products}.addTo(${regressions.posterior}.sums, ${size}, ${coordinates}, ${matrix});`,
      );
    });
  });
}
