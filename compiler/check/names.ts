import {
  type DrawStatement,
  type Expression,
  type Name,
  type Statement,
  childrenOf,
} from "../../grammar/index.js";
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import { type Mistake, type Report, mistake } from "../mistakes.js";
import { matchArguments } from "./arguments.js";
import { FOREIGN_FUNCTIONS, INDICATOR_NAMES, countSpellingOf } from "./foreign-names.js";
import { FUNCTIONS } from "./functions.js";
import { mistakesInHeading, signatureOf } from "./own-densities.js";
import { BUILT_IN_CONSTANTS, ROW_WORDS, SPECIAL_FORMS } from "./built-in-names.js";
import { suggest } from "./suggest.js";
import type { Symbols } from "./symbols.js";
import { expressionsOf } from "./syntax.js";
import { checkFunctions } from "./user-functions.js";

/** Where a name stands: before square brackets, alone inside them, or elsewhere. */
type Place = "base" | "subscript" | "plain";

function mistakesInNames(statement: Statement, symbols: Symbols): Mistake[] {
  const { declared, functions, broken } = symbols;
  const parameters = "parameters" in statement ? statement.parameters.map(({ text }) => text) : [];
  const callable = [...functions.keys(), ...FUNCTIONS.keys(), ...Object.keys(SPECIAL_FORMS)];
  const found: Mistake[] = [];
  const missing = new Set<string>();
  const isKnown = (name: string): boolean =>
    declared.has(name) || broken.has(name) || parameters.includes(name);

  const namesSequences = (name: string): boolean =>
    [...declared.values()].some((one) => {
      const range = one.kind === "index" ? one.statement.range : undefined;
      return range?.kind === "rows" && range.by?.text === name;
    });

  const checkIndex = ({ text, span }: Name): void => {
    if (declared.get(text)?.kind === "index" || broken.has(text)) return;
    if (namesSequences(text)) {
      broken.add(text);
      return void found.push(mistake(span, "sequenceColumn", text));
    }
    const indices = [...declared.keys()].filter((name) => declared.get(name)?.kind === "index");
    found.push(mistake(span, "unknownIndex", text, suggest(text, [...indices, ...ROW_WORDS])));
    // Every later use of an index that was never declared would say the same.
    if (!declared.has(text)) broken.add(text);
  };

  const unknownName = ({ text, span }: Name, place: Place): Mistake => {
    if (place === "plain" && ROW_WORDS.includes(text)) return mistake(span, "notARow", text);
    if (namesSequences(text)) {
      broken.add(text);
      return mistake(span, "sequenceColumn", text);
    }
    if (statement.kind === "index" && statement.range.kind === "levels") {
      const suggestion = suggest(text, declared.keys());
      return mistake(span, "unknownName", text, suggestion, `data ${text}[t]: category`);
    }
    const isConstant = statement.kind === "index" || statement.kind === "const";
    const known = [...declared.keys()].filter(
      (name) => !isConstant || declared.get(name)?.kind !== "index",
    );
    const suggestion = suggest(text, [...parameters, ...known, ...BUILT_IN_CONSTANTS.keys()]);
    if (place === "base") return mistake(span, "unknownName", text, suggestion, `data ${text}[t]`);
    return mistake(
      span,
      "unknownName",
      text,
      suggestion,
      isConstant ? `const ${text} = ...` : undefined,
    );
  };

  const unknownFunction = ({ text, span }: Name): Mistake => {
    if (signatureOf(symbols, text)) return mistake(span, "distributionInExpression", text);
    if (INDICATOR_NAMES.test(text)) return mistake(span, "noIndicatorFunction", text);
    // A name of the model's own before round brackets is a subscript mistyped.
    const rewriting = isKnown(text) ? undefined : FOREIGN_FUNCTIONS.get(text);
    return mistake(span, "unknownFunction", text, suggest(text, callable), rewriting);
  };

  const checkExpression = (expression: Expression, place: Place = "plain"): void => {
    if (expression.kind === "name") {
      const { text } = expression;
      if (isKnown(text) || missing.has(text) || BUILT_IN_CONSTANTS.has(text)) return;
      if (place === "subscript" && ROW_WORDS.includes(text)) return;
      found.push(unknownName(expression, place));
      missing.add(text);
    } else if (expression.kind === "comprehension" && expression.range) {
      checkExpression(expression.range);
      parameters.push(expression.indices[0].text);
      checkExpression(expression.body);
      parameters.pop();
      return;
    } else if (expression.kind === "comprehension") expression.indices.forEach(checkIndex);
    else if (expression.kind === "call" && !callable.includes(expression.callee.text)) {
      if (!broken.has(expression.callee.text)) found.push(unknownFunction(expression.callee));
    }
    if (expression.kind === "subscript") {
      checkExpression(expression.base, "base");
      for (const subscript of expression.subscripts) checkExpression(subscript, "subscript");
    } else for (const child of operandsOf(expression)) checkExpression(child);
  };

  /** The distribution that `hazard` takes is no value, but its arguments are. */
  const operandsOf = (expression: Expression): Expression[] => {
    const [law, ...rest] = childrenOf(expression);
    const takesLaw =
      expression.kind === "call" && expression.callee.text === "hazard" && !functions.has("hazard");
    const isLaw = takesLaw && law?.kind === "call" && DISTRIBUTIONS.has(law.callee.text);
    return isLaw ? [...childrenOf(law), ...rest] : childrenOf(expression);
  };

  const checkDistribution = ({ distribution, over }: DrawStatement): void => {
    const { text, span } = distribution.callee;
    const family = signatureOf(symbols, text);
    if (!family && broken.has(text)) return;
    const known = [...symbols.densities.keys(), ...DISTRIBUTIONS.keys()];
    const half =
      /^(half|trunc(ated)?)/i.test(text) &&
      suggest(text.replace(/^(half|trunc(ated)?)/i, ""), known);
    const spelling = countSpellingOf(text);
    if (family) found.push(...matchArguments(distribution, family).mistakes);
    else if (spelling) found.push(mistake(span, "foreignDistribution", text, spelling));
    else if (half) found.push(mistake(span, "halfDistribution", text, half));
    else found.push(mistake(span, "unknownDistribution", text, suggest(text, known), known));
    if (over) checkIndex(over);
  };

  for (const subscript of "target" in statement ? statement.target.subscripts : []) {
    if (subscript.kind !== "name") checkExpression(subscript);
    else if (!isKnown(subscript.text) && !ROW_WORDS.includes(subscript.text)) checkIndex(subscript);
  }
  if (statement.kind === "draw") checkDistribution(statement);
  for (const expression of expressionsOf(statement)) checkExpression(expression);
  return found;
}

/** Reports every unknown name and wrong argument, and returns the statements that have one. */
export function checkNames(
  statements: readonly Statement[],
  symbols: Symbols,
  report: Report,
): Set<Statement> {
  const faulty = new Set(checkFunctions(symbols, report));
  for (const statement of statements) {
    const inHeading = statement.kind === "density" ? mistakesInHeading(statement, report) : [];
    for (const found of [...inHeading, ...mistakesInNames(statement, symbols)]) {
      report.add(found);
      faulty.add(statement);
    }
  }
  return faulty;
}
