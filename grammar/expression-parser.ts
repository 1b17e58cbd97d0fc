import { EmbeddedActionsParser, type IToken } from "chevrotain";
import { expectationProvider } from "./expectations.js";
import { checkNesting, checkTreeDepth } from "./limits.js";
import { groupByPrecedence, type ChainLink } from "./precedence.js";
import { SyntaxRefusal } from "./refusal.js";
import type {
  Argument,
  Call,
  Comprehension,
  Expression,
  Name,
  Range,
  Span,
} from "./syntax-tree.js";
import * as T from "./tokens.js";
import { Keyword, spanOf } from "./tokens.js";

/**
 * The rules for expressions. Chevrotain first runs each rule on placeholders to record the grammar,
 * so whatever looks inside a sub-rule's result is wrapped in `ACTION`.
 */
export abstract class ExpressionParser extends EmbeddedActionsParser {
  private nesting = 0;

  constructor() {
    super(T.vocabulary, { maxLookahead: 2, errorMessageProvider: expectationProvider });
  }

  load(tokens: IToken[]): void {
    this.input = tokens;
    this.nesting = 0;
  }

  /** From `first` to the token just consumed. */
  protected spanFrom(first: IToken): Span {
    return this.ACTION(() => spanOf(first, this.LA(0)));
  }

  readonly expression = this.RULE("expression", (): Expression => {
    this.ACTION(() => checkNesting(this.nesting++, spanOf(this.LA(0))));
    const terms = [this.SUBRULE(this.term)];
    this.MANY(() => {
      const infix = this.CONSUME(T.Infix);
      terms.push({ infix, ...this.SUBRULE2(this.term) });
    });
    return this.ACTION(() => {
      const expression = groupByPrecedence(terms);
      if (--this.nesting === 0) checkTreeDepth(expression);
      return expression;
    });
  });

  private readonly term = this.RULE("term", (): ChainLink => {
    const prefixes: IToken[] = [];
    this.MANY(() => prefixes.push(this.CONSUME(T.Prefix)));
    const first = this.LA(1);
    let operand = this.OR<Expression>([
      { ALT: () => this.SUBRULE(this.call) },
      { ALT: () => this.SUBRULE(this.name) },
      { ALT: () => this.SUBRULE(this.number) },
      { ALT: () => this.SUBRULE(this.text) },
      { ALT: () => this.SUBRULE(this.group) },
      { ALT: () => this.SUBRULE(this.vector) },
      { ALT: () => this.SUBRULE(this.conditional) },
    ]);
    this.MANY2(() => {
      const subscripts = this.SUBRULE(this.subscripts);
      operand = { kind: "subscript", base: operand, subscripts, span: this.spanFrom(first) };
    });
    return { prefixes, operand };
  });

  protected readonly name = this.RULE("name", (): Name => {
    const token = this.CONSUME(T.Word);
    return { kind: "name", text: token.image.normalize("NFC"), span: spanOf(token) };
  });

  protected readonly names = this.RULE("names", (): Name[] => {
    const names = [this.SUBRULE(this.name)];
    this.MANY(() => {
      this.CONSUME(T.Comma);
      names.push(this.SUBRULE2(this.name));
    });
    return names;
  });

  private readonly number = this.RULE("number", (): Expression => {
    const token = this.CONSUME(T.Numeral);
    return this.ACTION(() => ({ kind: "number", value: valueOf(token), span: spanOf(token) }));
  });

  private readonly text = this.RULE("text", (): Expression => {
    const token = this.CONSUME(T.Text);
    return { kind: "text", value: token.image.slice(1, -1), span: spanOf(token) };
  });

  private readonly group = this.RULE("group", (): Expression => {
    const first = this.CONSUME(T.OpenRound);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(T.CloseRound);
    return { ...inner, span: this.spanFrom(first) };
  });

  private readonly conditional = this.RULE("conditional", (): Expression => {
    const first = this.CONSUME(Keyword.if);
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(Keyword.then);
    const then = this.SUBRULE2(this.expression);
    this.CONSUME(Keyword.else);
    const otherwise = this.SUBRULE3(this.expression);
    return { kind: "if", condition, then, otherwise, span: this.spanFrom(first) };
  });

  private readonly vector = this.RULE("vector", (): Expression => {
    const first = this.CONSUME(T.OpenSquare);
    const items = this.SUBRULE(this.expressions);
    const comprehension = this.OPTION({
      GATE: () => items.length === 1,
      DEF: () => this.SUBRULE(this.comprehension, { ARGS: [items[0]] }),
    });
    this.CONSUME(T.CloseSquare);
    const span = this.spanFrom(first);
    return comprehension ? { ...comprehension, span } : { kind: "vector", items, span };
  });

  private readonly comprehension = this.RULE("comprehension", (body: Expression): Comprehension => {
    this.CONSUME(Keyword.for);
    const indices = this.SUBRULE(this.names);
    const range = this.OPTION({
      GATE: () => indices.length === 1,
      DEF: () => {
        this.CONSUME(Keyword.in);
        return this.SUBRULE(this.restOfRange, { ARGS: [this.SUBRULE(this.expression)] });
      },
    });
    const span = this.ACTION(() => ({ start: body.span.start, end: spanOf(this.LA(0)).end }));
    return { kind: "comprehension", body, indices, ...(range && { range }), span };
  });

  private readonly restOfRange = this.RULE("restOfRange", (from: Expression): Range => {
    this.CONSUME(T.Range);
    const to = this.SUBRULE(this.expression);
    const span = this.ACTION(() => ({ start: from.span.start, end: to.span.end }));
    return { kind: "range", from, to, span };
  });

  private readonly position = this.RULE("position", (): Expression => {
    const from = this.SUBRULE(this.expression);
    return this.OPTION(() => this.SUBRULE(this.restOfRange, { ARGS: [from] })) ?? from;
  });

  protected readonly subscripts = this.RULE("subscripts", (): Expression[] => {
    this.CONSUME(T.OpenSquare);
    const subscripts = [this.SUBRULE(this.position)];
    this.MANY(() => {
      this.CONSUME(T.Comma);
      subscripts.push(this.SUBRULE2(this.position));
    });
    this.CONSUME(T.CloseSquare);
    return subscripts;
  });

  private readonly expressions = this.RULE("expressions", (): Expression[] => {
    const items = [this.SUBRULE(this.expression)];
    this.MANY(() => {
      this.CONSUME(T.Comma);
      items.push(this.SUBRULE2(this.expression));
    });
    return items;
  });

  protected readonly call = this.RULE("call", (): Call => {
    const first = this.LA(1);
    const callee = this.SUBRULE(this.name);
    const args: Argument[] = [];
    this.CONSUME(T.OpenRound);
    this.MANY_SEP({ SEP: T.Comma, DEF: () => args.push(this.SUBRULE(this.argument)) });
    this.OPTION({
      GATE: () => args.length === 1,
      DEF: () => {
        const value = this.SUBRULE(this.comprehension, { ARGS: [args[0].value] });
        args[0] = { ...args[0], value };
      },
    });
    this.CONSUME(T.CloseRound);
    return { kind: "call", callee, args, span: this.spanFrom(first) };
  });

  private readonly argument = this.RULE("argument", (): Argument => {
    const label = this.OPTION(() => {
      const name = this.SUBRULE(this.name);
      this.CONSUME(T.Colon);
      return name;
    });
    const value = this.SUBRULE(this.expression);
    return label ? { label, value } : { value };
  });
}

function valueOf(numeral: IToken): number {
  const value = Number(numeral.image);
  if (value === Infinity) {
    const hint = "Numbers reach about 1e308. For no bound, write `inf`.";
    throw new SyntaxRefusal(spanOf(numeral), "This number is too large to hold.", hint);
  }
  if (value === 0 && /^[0.]*[1-9]/.test(numeral.image)) {
    const hint = "Keep it above 1e-308, or write `0`.";
    throw new SyntaxRefusal(spanOf(numeral), "This number is too small to tell from zero.", hint);
  }
  return value;
}
