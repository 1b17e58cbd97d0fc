import type { IToken } from "chevrotain";
import { findBracketMistake } from "./brackets.js";
import { describeFailure } from "./expectations.js";
import { findForeignSymbol } from "./foreign-symbols.js";
import { findHabitAt, findOpeningHabit } from "./habits.js";
import { markKeywords, markStatementKeywords } from "./keywords.js";
import { SyntaxRefusal } from "./refusal.js";
import { StatementParser } from "./statement-parser.js";
import {
  hasFormulaOnLeft,
  intendedNames,
  splitStatements,
  withoutTrailingCommas,
} from "./statements.js";
import type {
  Expression,
  ParsedModel,
  Statement,
  SyntaxMistake,
  TransformedDraw,
} from "./syntax-tree.js";
import { isAny, LineEnd, tokenize } from "./tokens.js";

type Outcome<Tree> = { tree: Tree } | { mistake: SyntaxMistake };

let built: StatementParser | undefined;

/** Building a parser takes far longer than reading a model, and `load` clears all that it holds. */
function sharedParser(): StatementParser {
  return (built ??= new StatementParser());
}

/** Never throws: each statement of the text gives either a tree or one mistake. */
export function parseModel(source: string): ParsedModel {
  const parser = sharedParser();
  const statements: Statement[] = [];
  const transformedDraws: TransformedDraw[] = [];
  const mistakes: SyntaxMistake[] = [];
  const brokenNames = new Set<string>();
  for (const written of splitStatements(tokenize(source))) {
    const tokens = markStatementKeywords(withoutTrailingCommas(written));
    const rule = (): Statement | TransformedDraw =>
      hasFormulaOnLeft(tokens) ? parser.transformedDraw() : parser.statement();
    const outcome = parseTokens(parser, tokens, rule, true);
    if ("tree" in outcome) {
      if (outcome.tree.kind === "transformed draw") transformedDraws.push(outcome.tree);
      else statements.push(outcome.tree);
    } else {
      mistakes.push(findOpeningHabit(tokens) ?? outcome.mistake);
      for (const name of intendedNames(written)) brokenNames.add(name);
    }
  }
  return { statements, transformedDraws, mistakes, brokenNames: [...brokenNames] };
}

/** Parses a formula on its own, such as the right side of `--bind y=100*diff(log(close))`. */
export function parseExpression(source: string): {
  expression?: Expression;
  mistakes: SyntaxMistake[];
} {
  const written = tokenize(source).filter((token) => !isAny(token, LineEnd));
  if (written.length === 0) {
    const hint = "Write a name, or a formula such as `100 * log(x)`.";
    return {
      mistakes: [
        { message: "The expression is empty.", hint, span: { start: 0, end: source.length } },
      ],
    };
  }
  const parser = sharedParser();
  const tokens = markKeywords(withoutTrailingCommas(written));
  const outcome = parseTokens(parser, tokens, () => parser.expression(), false);
  return "tree" in outcome
    ? { expression: outcome.tree, mistakes: [] }
    : { mistakes: [outcome.mistake] };
}

function parseTokens<Tree>(
  parser: StatementParser,
  tokens: IToken[],
  rule: () => Tree,
  isStatement: boolean,
): Outcome<Tree> {
  const mistake = findForeignSymbol(tokens) ?? findBracketMistake(tokens);
  if (mistake) return { mistake };
  try {
    parser.load(tokens);
    const tree = rule();
    const [failure] = parser.errors;
    if (!failure) return { tree };
    return {
      mistake: findHabitAt(failure, tokens) ?? describeFailure(failure, tokens, isStatement),
    };
  } catch (error) {
    if (error instanceof SyntaxRefusal) return { mistake: error.mistake };
    throw error;
  }
}
