import type {
  ConstStatement,
  DataStatement,
  DefinitionStatement,
  DensityStatement,
  DrawStatement,
  FactorStatement,
  FunctionStatement,
  IndexStatement,
  Name,
  ParsedModel,
  RequireStatement,
} from "../../grammar/index.js";
import { type Report, mistake } from "../mistakes.js";

export type GivingStatement = DrawStatement | DefinitionStatement;

export interface QuantityDeclaration {
  kind: "quantity";
  name: Name;
  data?: DataStatement;
  lines: GivingStatement[];
}

type Declaration =
  | { kind: "index"; name: Name; statement: IndexStatement }
  | { kind: "const"; name: Name; statement: ConstStatement }
  | QuantityDeclaration;

export interface Symbols {
  /** In the order of the text. */
  declared: Map<string, Declaration>;
  requirements: RequireStatement[];
  likelihoodTerms: FactorStatement[];
  /** Only a call can mean one, so their names are apart from the others. */
  functions: Map<string, FunctionStatement>;
  /** Likewise only a draw can mean one of these. */
  densities: Map<string, DensityStatement>;
  /** Names whose own mistake is reported, so that their uses raise no more. */
  broken: Set<string>;
}

/** Gathers the statements under the names they declare. Their order in the text is free. */
export function collectSymbols(parsed: ParsedModel, report: Report): Symbols {
  const declared = new Map<string, Declaration>();
  const requirements: RequireStatement[] = [];
  const likelihoodTerms: FactorStatement[] = [];
  const functions = new Map<string, FunctionStatement>();
  const densities = new Map<string, DensityStatement>();
  const clash = (name: Name, earlier: Name): void =>
    report.add(mistake(name.span, "declaredTwice", name.text, report.lineOf(earlier.span)));
  const addTo = <Named extends { name: Name }>(known: Map<string, Named>, named: Named): void => {
    const earlier = known.get(named.name.text);
    if (earlier) clash(named.name, earlier.name);
    else known.set(named.name.text, named);
  };
  const declare = (declaration: Declaration): void => addTo(declared, declaration);

  for (const statement of parsed.statements) {
    if (statement.kind === "require") requirements.push(statement);
    else if (statement.kind === "factor") likelihoodTerms.push(statement);
    else if (statement.kind === "function") addTo(functions, statement);
    else if (statement.kind === "density") addTo(densities, statement);
    else if (statement.kind === "const")
      declare({ kind: "const", name: statement.name, statement });
    else if (statement.kind === "index") {
      for (const name of statement.names) declare({ kind: "index", name, statement });
    } else {
      const { name } = statement.target;
      if (declared.get(name.text)?.kind !== "quantity")
        declare({ kind: "quantity", name, lines: [] });
      const quantity = declared.get(name.text);
      if (quantity?.kind !== "quantity") continue;
      if (statement.kind !== "data") quantity.lines.push(statement);
      else if (quantity.data) clash(name, quantity.data.target.name);
      else quantity.data = statement;
    }
  }
  return {
    declared,
    requirements,
    likelihoodTerms,
    functions,
    densities,
    broken: new Set(parsed.brokenNames),
  };
}
