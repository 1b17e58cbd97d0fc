import { format } from "prettier";
import {
  type FunctionDeclarationStructure,
  Project,
  StructureKind,
  VariableDeclarationKind,
} from "ts-morph";
import type { PlannedModel } from "../plan/plan.js";
import { HEADER, RUNTIME, writeProgram } from "./program.js";
import type { Routine } from "./unit.js";

const TYPES = ["ModelData", "ModelDescription", "Random", "Sampler"];

function declarationOf(
  routine: Routine,
  inner: readonly Routine[] = [],
): FunctionDeclarationStructure {
  return {
    kind: StructureKind.Function,
    name: routine.name,
    docs: [routine.doc],
    parameters: Object.entries(routine.parameters).map(([name, type]) => ({ name, type })),
    returnType: routine.returns,
    statements: [routine.statements.join("\n"), ...inner.map((one) => declarationOf(one))],
  };
}

export function typeScriptOf({ plan, description }: PlannedModel): Promise<string> {
  const { imports, createSampler, inner } = writeProgram(plan, true);
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const file = project.createSourceFile("sampler.ts", {
    statements: [
      HEADER,
      {
        kind: StructureKind.ImportDeclaration,
        moduleSpecifier: RUNTIME,
        namedImports: [...imports, ...TYPES.map((name) => ({ name, isTypeOnly: true }))],
      },
      { ...declarationOf(createSampler, inner), isExported: true },
      {
        kind: StructureKind.VariableStatement,
        isExported: true,
        declarationKind: VariableDeclarationKind.Const,
        declarations: [
          {
            name: "description",
            type: "ModelDescription",
            initializer: JSON.stringify(description),
          },
        ],
      },
    ],
  });
  return format(file.getFullText(), { parser: "typescript", printWidth: 100 });
}
