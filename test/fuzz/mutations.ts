import { emitJavaScript } from "../../compiler/emit/index.js";
import { checkModel, formatDiagnostic, planModel } from "../../compiler/index.js";
import { link } from "../support/sampler.js";
import { type Failure, Fault, failureOf } from "./failure.js";
import { type Choices, composed } from "./generate/choices.js";
import { composeCase } from "./generate/model.js";

const TOKEN = /[\p{L}_][\p{L}\p{N}_]*|\d+(?:\.\d+)?|[<>=!]=|\.\.|\s+|./gsu;
const STRANGERS =
  `( ) [ ] , : ~ = + - * / ^ < == .. "a" " # if then else for not and in over rounded
  require index data const rows by levels`.split(/\s+/);
const VALUES = `0 1 2 3 -1 0.5 1e308 1e-320 1000000 inf -inf pi first before last [] [1] [1,2]
  [[1,2],[3,4]] "a" (1<2) (0/0) identity(2) onehot(1)`.split(/\s+/);
const CALLS = `exp log sqrt abs min max sum prod mean sd var cov median quantile dot outer onehot
  normalize softmax cumsum size identity diag transpose inverse chol det trace logit probit round`.split(
  /\s+/,
);
const FAMILIES = `Normal Gamma Beta Uniform Flat Bernoulli Binomial Poisson Categorical Dirichlet DP
  Stick Breaks Wishart DiscreteUniform`.split(/\s+/);

const isWord = (token: string): boolean => /^[\p{L}_\d]/u.test(token);

/** Changes a token. Most changes keep the grammar, so that they reach the later phases. */
function mutate(choices: Choices, tokens: string[]): void {
  const placeOf = (fits: (token: string, at: number) => boolean): number =>
    choices.among([...tokens.keys()].filter((at) => fits(tokens[at], at))) ?? 0;
  const any = (): number => placeOf((token) => token !== " ");
  const operand = (): number =>
    placeOf((token, at) => isWord(token) && !["(", ":"].includes(tokens[at + 1]));
  const leaf = (): number =>
    placeOf((token, at) => isWord(token) && [",", ")", "]"].includes(tokens[at + 1]));
  const callee = (): number => placeOf((token, at) => isWord(token) && tokens[at + 1] === "(");
  const change = (at: number, to: (token: string) => string): unknown =>
    (tokens[at] = to(tokens[at] ?? ""));
  choices.choose(
    [1, () => change(any(), () => "")],
    [1, () => change(any(), (token) => `${token} ${choices.among(STRANGERS)}`)],
    [4, () => change(operand(), () => tokens[operand()])],
    [3, () => change(leaf(), () => choices.among(VALUES))],
    [3, () => change(leaf(), () => tokens[operand()])],
    [2, () => change(leaf(), (token) => `${choices.among(CALLS)}(${token})`)],
    [2, () => change(leaf(), (token) => `${token}${choices.among([..."+-*/^"])}${tokens[leaf()]}`)],
    [1, () => change(leaf(), (token) => `${token}[${tokens[leaf()]}]`)],
    [2, () => change(callee(), (name) => choices.among(/^[A-Z]/.test(name) ? FAMILIES : CALLS))],
    [
      1,
      () =>
        change(
          placeOf((token) => token === "\n"),
          () => choices.among(["\n#", " in (0, 1)\n"]),
        ),
    ],
  );
}

/** The text of a valid model with a few of its tokens changed. */
export const mutants = composed((choices) => {
  const tokens = [...choices.choose([1, () => composeCase(choices)]).source.match(TOKEN)!];
  mutate(choices, tokens);
  for (let more = 0; more < 2; more++) choices.maybe(0.25, () => mutate(choices, tokens));
  return { source: tokens.join("") };
});

/** Any text must give diagnostics that point into it, or a sampler that loads. */
export function tryText({ source }: { source: string }): Failure | undefined {
  return failureOf((enter) => {
    enter("check");
    const diagnostics = checkModel(source, { name: "model" });
    for (const diagnostic of diagnostics) {
      const { code, line, column, hint } = diagnostic;
      const isPlaced = line >= 1 && line <= source.split("\n").length && column >= 1;
      if (!isPlaced || !hint) throw new Fault(code, formatDiagnostic(diagnostic, "model"));
    }
    if (diagnostics.some(({ severity }) => severity === "error")) return;
    enter("emit");
    link(emitJavaScript(planModel(source, { name: "model" })));
  });
}
