/** Names that mean something to JavaScript, to the generated code, or elsewhere in a model. */
export const AWKWARD_NAMES = `class constructor __proto__ prototype toString valueOf hasOwnProperty
  length name Math Object Array Float64Array Number NaN Infinity undefined null this new function
  return eval arguments await let static of type value values total data index const require in over
  rounded rows by for then else and or random store context prior held chain place previous row
  rowCount sweep simulate logDensity description refresh spread Store Context runtime exports i at
  count label state weights filter posterior offset cell shape scale rate beta gamma e sin trace _ __
  σ σ² σ₁ σ2 μ µ é 状態 ℓ ª 𝛼 ﬁ fi`.split(/\s+/);

/** Comments that would break out of a string, a template, a comment or a script element. */
export const HOSTILE_COMMENTS = [
  "*/ throw new Error('comment') /*",
  '"; throw new Error("string"); "',
  "`${(() => { throw new Error('template') })()}`",
  "ends in a backslash \\",
  "\\u000a \\x \\u{ $& $1 $`",
  "</script><!--",
  'export import { x } from "stickle/runtime";',
  "@ts-nocheck prettier-ignore ( [ {",
  "\u202e \u0000 \ufeff \ud800 😀",
];
