import type { DrawStatement, Expression, Name, Statement } from "../../grammar/index.js";
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import { type Mistake, type Report, mistake } from "../mistakes.js";
import { matchArguments } from "./arguments.js";
import { FUNCTIONS } from "./functions.js";
import { suggest } from "./suggest.js";
import type { Symbols } from "./symbols.js";
import { childrenOf, expressionsOf } from "./syntax.js";

export const BUILT_IN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["inf", Infinity],
  ["pi", Math.PI],
]);

const ROW_WORDS = ["first", "last", "before"];

function mistakesInNames(statement: Statement, symbols: Symbols): Mistake[] {
  const { declared, broken } = symbols;
  const found: Mistake[] = [];
  const isKnown = (name: string): boolean => declared.has(name) || broken.has(name);

  const checkIndex = ({ text, span }: Name): void => {
    if (declared.get(text)?.kind === "index" || broken.has(text)) return;
    const indices = [...declared.keys()].filter((name) => declared.get(name)?.kind === "index");
    found.push(mistake(span, "unknownIndex", text, suggest(text, [...indices, ...ROW_WORDS])));
    // Every later use of an index that was never declared would say the same.
    if (!declared.has(text)) broken.add(text);
  };

  const checkExpression = (expression: Expression, inSubscript: boolean): void => {
    if (expression.kind === "name") {
      const { text, span } = expression;
      if (isKnown(text) || BUILT_IN_CONSTANTS.has(text)) return;
      if (inSubscript && ROW_WORDS.includes(text)) return;
      const known = [...declared.keys(), ...BUILT_IN_CONSTANTS.keys()];
      found.push(mistake(span, "unknownName", text, suggest(text, known)));
    } else if (expression.kind === "comprehension") expression.indices.forEach(checkIndex);
    else if (expression.kind === "call" && !FUNCTIONS.has(expression.callee.text)) {
      const { text, span } = expression.callee;
      found.push(
        DISTRIBUTIONS.has(text)
          ? mistake(span, "distributionInExpression", text)
          : mistake(span, "unknownFunction", text, suggest(text, FUNCTIONS.keys())),
      );
    }
    const subscripts = expression.kind === "subscript" ? expression.subscripts : [];
    for (const child of childrenOf(expression)) checkExpression(child, subscripts.includes(child));
  };

  const checkDistribution = ({ distribution, over }: DrawStatement): void => {
    const { text, span } = distribution.callee;
    const family = DISTRIBUTIONS.get(text);
    const known = [...DISTRIBUTIONS.keys()];
    if (family) found.push(...matchArguments(distribution, family).mistakes);
    else found.push(mistake(span, "unknownDistribution", text, suggest(text, known), known));
    if (over) checkIndex(over);
  };

  for (const subscript of "target" in statement ? statement.target.subscripts : []) {
    if (subscript.kind !== "name") checkExpression(subscript, false);
    else if (!isKnown(subscript.text) && !ROW_WORDS.includes(subscript.text)) checkIndex(subscript);
  }
  if (statement.kind === "draw") checkDistribution(statement);
  for (const expression of expressionsOf(statement)) checkExpression(expression, false);
  return found;
}

/** Reports every unknown name and wrong argument, and returns the statements that have one. */
export function checkNames(
  statements: readonly Statement[],
  symbols: Symbols,
  report: Report,
): Set<Statement> {
  const faulty = new Set<Statement>();
  for (const statement of statements) {
    for (const found of mistakesInNames(statement, symbols)) {
      report.add(found);
      faulty.add(statement);
    }
  }
  return faulty;
}
