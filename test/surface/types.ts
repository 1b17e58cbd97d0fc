import ts from "typescript";
import { inRepository } from "../cli/stickle.js";
import { section } from "./pin.js";

interface Choice {
  only?: readonly string[];
  byNameAlone?: readonly string[];
}

/**
 * What a module exports, as its users see it. A type is called by its exported name, and one that
 * has none is written out, so that renaming or moving an internal type changes nothing here.
 */
export function describeExports(file: string, { only, byNameAlone = [] }: Choice = {}): string[] {
  const { config } = ts.readConfigFile(inRepository("tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, inRepository(""));
  const program = ts.createProgram([inRepository(file)], options);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(inRepository(file))!)!;
  const exported = checker
    .getExportsOfModule(module)
    .filter(({ name }) => only?.includes(name) ?? true)
    .map((one) => ({
      name: one.name,
      symbol: one.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one,
    }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const isFunction = ({ flags }: ts.Symbol): boolean => (flags & ts.SymbolFlags.Function) !== 0;
  const names = new Map(
    exported
      .filter(({ symbol }) => !isFunction(symbol))
      .map(({ name, symbol }) => [checker.getDeclaredTypeOfSymbol(symbol), name]),
  );
  const isOurs = (symbol?: ts.Symbol): boolean =>
    !symbol?.declarations?.some((one) => program.isSourceFileDefaultLibrary(one.getSourceFile()));
  const open = new Set<ts.Type>();

  /** As declared, since an optional name's own type has `undefined` mixed in. */
  function typeOf(symbol: ts.Symbol): ts.Type {
    const node = (symbol.declarations?.[0] as ts.PropertySignature | undefined)?.type;
    return node ? checker.getTypeFromTypeNode(node) : checker.getTypeOfSymbol(symbol);
  }

  function signature(call: ts.Signature): string {
    const parameters = call.parameters.map((one) => {
      const isOptional = checker.isOptionalParameter(
        one.valueDeclaration as ts.ParameterDeclaration,
      );
      return `${one.name}${isOptional ? "?" : ""}: ${written(typeOf(one))}`;
    });
    return `(${parameters.join(", ")}) => ${written(call.getReturnType())}`;
  }

  function members(type: ts.Type): [key: string, type: ts.Type][] {
    const named = type
      .getProperties()
      .filter(isOurs)
      .map((one) => [one.name + (one.flags & ts.SymbolFlags.Optional ? "?" : ""), typeOf(one)]);
    const indexed = checker
      .getIndexInfosOfType(type)
      .map((info) => [`[${checker.typeToString(info.keyType)}]`, info.type]);
    return [...named, ...indexed] as [string, ts.Type][];
  }

  function isRecord(type: ts.Type): boolean {
    if (type.isIntersection()) return true;
    if (!(type.flags & ts.TypeFlags.Object) || type.getCallSignatures().length > 0) return false;
    return isOurs(type.symbol) || type.symbol.name === "__type";
  }

  function written(type: ts.Type): string {
    if (names.has(type)) return names.get(type)!;
    if (open.has(type)) return "(recursive)";
    open.add(type);
    const text = structure(type);
    open.delete(type);
    return text;
  }

  function structure(type: ts.Type): string {
    if (type.isUnion())
      return [...new Set(type.types.map(written))]
        .sort()
        .join(" | ")
        .replace("false | true", "boolean");
    if (type.getCallSignatures().length > 0) return signature(type.getCallSignatures()[0]);
    if (isRecord(type)) {
      const fields = members(type).map(([key, member]) => `${key}: ${written(member)}`);
      return `{ ${fields.sort().join("; ")} }`;
    }
    if (!["Array", "ReadonlyArray", "ArrayLike", "Promise"].includes(type.symbol?.name))
      return checker.typeToString(type);
    return `${type.symbol.name}<${written(checker.getTypeArguments(type as ts.TypeReference)[0])}>`;
  }

  /** A line for each leaf, as in `labels.[string].regimes[].share: number`. */
  function leaves(type: ts.Type, path: string): string[] {
    if (!names.has(type) && !open.has(type)) {
      if (checker.isArrayType(type)) {
        const [element] = checker.getTypeArguments(type as ts.TypeReference);
        if (isRecord(element) && !names.has(element)) return leaves(element, `${path}[]`);
      } else if (isRecord(type))
        return members(type).flatMap(([key, member]) => leaves(member, `${path}.${key}`));
    }
    return [`${path}: ${written(type)}`];
  }

  return exported.flatMap(({ name, symbol }) => {
    if (isFunction(symbol)) {
      const calls = checker.getTypeOfSymbol(symbol).getCallSignatures();
      return calls.map((call) => `function ${name}${signature(call)}`);
    }
    if (byNameAlone.includes(name)) return [`type ${name}`];
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (!isRecord(type)) return [`type ${name} = ${structure(type)}`];
    // Options that several functions share are listed once, under the type that names them.
    const shared = ["DataOptions", "FileOptions", "ExecutorOptions"].filter(
      (other) => other !== name,
    );
    let own = members(type);
    const included = [...names].filter(([other, otherName]) => {
      const theirs = members(other);
      const has = ([key, member]: [string, ts.Type]): boolean =>
        own.some(([mine, type]) => mine === key && type === member);
      if (!shared.includes(otherName) || !theirs.every(has)) return false;
      own = own.filter(([mine]) => !theirs.some(([key]) => key === mine));
      return true;
    });
    return section(`${symbol.flags & ts.SymbolFlags.Class ? "class" : "type"} ${name}`, [
      ...included.map(([, other]) => `...${other}`),
      ...own.flatMap(([key, member]) => leaves(member, key)),
    ]);
  });
}
