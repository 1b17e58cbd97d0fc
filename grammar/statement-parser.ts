import type { IToken } from "chevrotain";
import { ExpressionParser } from "./expression-parser.js";
import { SyntaxRefusal } from "./refusal.js";
import type {
  DrawStatement,
  Expression,
  IndexRange,
  Statement,
  Target,
  TransformedDraw,
} from "./syntax-tree.js";
import * as T from "./tokens.js";
import { Keyword, spanOf } from "./tokens.js";

type Clauses = Pick<DrawStatement, "over" | "truncation" | "rounded">;
type Law = Clauses & Pick<DrawStatement, "distribution">;

/** Parses one statement, whose keywords have been marked. */
export class StatementParser extends ExpressionParser {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly statement = this.RULE("statement", (): Statement =>
    this.OR<Statement>([
      { ALT: () => this.SUBRULE(this.index) },
      { ALT: () => this.SUBRULE(this.constant) },
      { ALT: () => this.SUBRULE(this.data) },
      { ALT: () => this.SUBRULE(this.requirement) },
      { ALT: () => this.SUBRULE(this.userFunction) },
      { ALT: () => this.SUBRULE(this.density) },
      { ALT: () => this.SUBRULE(this.factor) },
      { ALT: () => this.SUBRULE(this.relation) },
    ]),
  );

  readonly transformedDraw = this.RULE("transformedDraw", (): TransformedDraw => {
    const first = this.LA(1);
    const left = this.SUBRULE(this.expression);
    const law = this.SUBRULE(this.draw);
    return { kind: "transformed draw", left, ...law, span: this.spanFrom(first) };
  });

  private readonly index = this.RULE("index", (): Statement => {
    const first = this.CONSUME(Keyword.index);
    const names = this.SUBRULE(this.names);
    this.CONSUME(Keyword.in);
    const range = this.OR<IndexRange>([
      { ALT: () => this.SUBRULE(this.rows) },
      { ALT: () => this.SUBRULE(this.levels) },
      { ALT: () => this.SUBRULE(this.range) },
    ]);
    return { kind: "index", names, range, span: this.spanFrom(first) };
  });

  private readonly rows = this.RULE("rows", (): IndexRange => {
    this.CONSUME(Keyword.rows);
    const by = this.OPTION(() => {
      this.CONSUME(Keyword.by);
      return this.SUBRULE(this.name);
    });
    return { kind: "rows", ...(by && { by }) };
  });

  private readonly levels = this.RULE("levels", (): IndexRange => {
    this.CONSUME(Keyword.levels);
    this.CONSUME(T.OpenRound);
    const data = this.SUBRULE(this.name);
    this.CONSUME(T.CloseRound);
    return { kind: "levels", data };
  });

  private readonly range = this.RULE("range", (): IndexRange => {
    const from = this.SUBRULE(this.expression);
    this.CONSUME(T.Range);
    const to = this.OPTION(() => this.SUBRULE2(this.expression));
    return { kind: "range", from, ...(to && { to }) };
  });

  private readonly constant = this.RULE("constant", (): Statement => {
    const first = this.CONSUME(Keyword.const);
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.Equals);
    const value = this.SUBRULE(this.expression);
    return { kind: "const", name, value, span: this.spanFrom(first) };
  });

  private readonly data = this.RULE("data", (): Statement => {
    const first = this.CONSUME(Keyword.data);
    const target = this.SUBRULE(this.target);
    const type = this.OPTION(() => {
      this.CONSUME(T.Colon);
      return this.SUBRULE(this.name);
    });
    return { kind: "data", target, ...(type && { type }), span: this.spanFrom(first) };
  });

  private readonly requirement = this.RULE("requirement", (): Statement => {
    const first = this.CONSUME(Keyword.require);
    const condition = this.SUBRULE(this.expression);
    return { kind: "require", condition, span: this.spanFrom(first) };
  });

  private readonly userFunction = this.RULE("userFunction", (): Statement => {
    const first = this.CONSUME(Keyword.def);
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.OpenRound);
    const parameters = this.SUBRULE(this.names);
    this.CONSUME(T.CloseRound);
    this.CONSUME(T.Equals);
    const body = this.SUBRULE(this.expression);
    return { kind: "function", name, parameters, body, span: this.spanFrom(first) };
  });

  private readonly density = this.RULE("density", (): Statement => {
    const first = this.CONSUME(Keyword.logdensity);
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.OpenRound);
    const parameters = this.SUBRULE(this.names);
    this.CONSUME(T.CloseRound);
    const type = this.OPTION(() => {
      this.CONSUME(T.Colon);
      return this.SUBRULE2(this.name);
    });
    const support = this.OPTION2(() => this.SUBRULE(this.truncation))?.truncation;
    this.CONSUME(T.Equals);
    const body = this.SUBRULE(this.expression);
    return { kind: "density", name, parameters, type, support, body, span: this.spanFrom(first) };
  });

  private readonly factor = this.RULE("factor", (): Statement => {
    const first = this.CONSUME(Keyword.factor);
    const value = this.SUBRULE(this.expression);
    return { kind: "factor", value, span: this.spanFrom(first) };
  });

  private readonly relation = this.RULE("relation", (): Statement => {
    const first = this.LA(1);
    const target = this.SUBRULE(this.target);
    return this.OR<Statement>([
      {
        ALT: () => ({
          kind: "draw",
          target,
          ...this.SUBRULE(this.draw),
          span: this.spanFrom(first),
        }),
      },
      { ALT: () => this.SUBRULE(this.definition, { ARGS: [first, target] }) },
    ]);
  });

  private readonly target = this.RULE("target", (): Target => {
    const first = this.LA(1);
    const name = this.SUBRULE(this.name);
    const brackets: Expression[][] = [];
    this.MANY(() => brackets.push(this.SUBRULE(this.subscripts)));
    return { name, subscripts: brackets.flat(), span: this.spanFrom(first) };
  });

  private readonly definition = this.RULE(
    "definition",
    (first: IToken, target: Target): Statement => {
      this.CONSUME(T.Equals);
      const value = this.SUBRULE(this.expression);
      return { kind: "definition", target, value, span: this.spanFrom(first) };
    },
  );

  private readonly draw = this.RULE("draw", (): Law => {
    this.CONSUME(T.Tilde);
    const distribution = this.SUBRULE(this.call);
    const clauses: Clauses = {};
    this.MANY(() => {
      const keyword = this.LA(1);
      const clause = this.OR<Clauses>([
        { ALT: () => this.SUBRULE(this.over) },
        { ALT: () => this.SUBRULE(this.truncation) },
        { ALT: () => this.SUBRULE(this.rounded) },
      ]);
      this.ACTION(() => addClause(clauses, clause, keyword));
    });
    return { distribution, ...clauses };
  });

  private readonly over = this.RULE("over", (): Clauses => {
    this.CONSUME(Keyword.over);
    return { over: this.SUBRULE(this.name) };
  });

  private readonly truncation = this.RULE("truncation", (): Clauses => {
    const first = this.CONSUME(Keyword.in);
    this.CONSUME(T.OpenRound);
    const low = this.SUBRULE(this.expression);
    this.CONSUME(T.Comma);
    const high = this.SUBRULE2(this.expression);
    this.CONSUME(T.CloseRound);
    return { truncation: { low, high, span: this.spanFrom(first) } };
  });

  private readonly rounded = this.RULE("rounded", (): Clauses => {
    this.CONSUME(Keyword.rounded);
    return { rounded: this.SUBRULE(this.expression) };
  });
}

function addClause(clauses: Clauses, clause: Clauses, keyword: IToken): void {
  if (Object.keys(clause).some((key) => key in clauses)) {
    throw new SyntaxRefusal(
      spanOf(keyword),
      `This draw has \`${keyword.image}\` twice.`,
      "Keep one of them.",
    );
  }
  Object.assign(clauses, clause);
}
