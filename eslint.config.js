import { builtinModules } from "node:module";
import js from "@eslint/js";
import typescript from "typescript-eslint";

const nodeGlobals = ["process", "Buffer", "require", "global", "__dirname", "setImmediate"];

/** The compiler's folders. Each may import those before it. */
const COMPILER_ORDER = [
  "messages",
  "term",
  "graph",
  "distributions",
  "check",
  "settle",
  "analyse",
  "demands",
  "plan",
  "emit",
];

/** Forbids a folder of the compiler to import a later one, or the files that drive them all. */
function compilerLayer(folder, position) {
  const later = [
    ...COMPILER_ORDER.slice(position + 1).map((name) => `${name}/`),
    "(index|describe|explain|inspect)\\.js$",
  ];
  const pattern = {
    regex: `^(\\.\\./)+(${later.join("|")})`,
    message: `In the compiler, a folder imports only those before it: ${COMPILER_ORDER.join(", ")}.`,
  };
  return layer([`compiler/${folder}/**`], { above: ["workflow", "cli"], also: [pattern] });
}

/** The runtime's folders. Each may import those before it. */
const RUNTIME_ORDER = ["math", "random", "distributions", "state", "kernels", "methods"];

function runtimeLayer(folder, position) {
  const later = [...RUNTIME_ORDER.slice(position + 1).map((name) => `${name}/`), "assemble\\.js$"];
  const pattern = {
    regex: `^(\\.\\./)+(${later.join("|")})`,
    message: `In the runtime, a folder imports only those before it: ${RUNTIME_ORDER.join(", ")}.`,
  };
  const above = ["grammar", "compiler", "workflow", "cli"];
  return layer([`runtime/${folder}/**`], { above, portable: true, also: [pattern] });
}

/** Forbids a folder to import the layers named, and Node's API too if it must run in a web page. */
function layer(files, { above, portable = false, also = [] }) {
  const patterns = [
    ...also,
    {
      regex: `^(\\.\\./)+(${above.join("|")})/`,
      message: "Imports go one way: cli -> workflow -> compiler -> grammar, and any -> runtime.",
    },
  ];
  if (portable) {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join("|")})$`,
      message: "This code also runs in web pages.",
    });
  }
  return {
    files,
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(portable ? nodeGlobals : [])],
    },
  };
}

export default typescript.config(
  { ignores: ["**/dist/", "runs/", "**/*.generated.ts", "runtime/simd/assembly/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["**/*.{js,mjs}"],
    languageOptions: {
      globals: { console: "readonly", process: "readonly", URL: "readonly", Buffer: "readonly" },
    },
  },
  {
    files: ["**/*.ts"],
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["{grammar,compiler,runtime,workflow,cli,page}/**/*.ts", "index.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-inferrable-types": "off",
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  layer(["runtime/**"], { above: ["grammar", "compiler", "workflow", "cli"], portable: true }),
  ...RUNTIME_ORDER.map(runtimeLayer),
  layer(["grammar/**"], { above: ["compiler", "workflow", "cli"], portable: true }),
  layer(["compiler/**"], { above: ["workflow", "cli"] }),
  ...COMPILER_ORDER.map(compilerLayer),
  layer(["workflow/**"], { above: ["cli"] }),
  layer(["workflow/data/**"], { above: ["cli", "compiler"], portable: true }),
  {
    files: ["page/**"],
    rules: {
      "no-restricted-globals": ["error", ...nodeGlobals],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Names and comments from a run must stay text.",
        })),
      ],
      "@typescript-eslint/no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "^(node:|(\\.\\./)+(grammar|compiler|runtime|workflow|cli)/)",
              allowTypeImports: true,
              message: "The page takes only types from the rest.",
            },
          ],
        },
      ],
    },
  },
);
