// Both Wishart families have the density |N|^(df/2) exp(-trace(N Y) / 2), times terms without the
// scale. For the inverse Wishart, N is the scale and Y the value's inverse; for the Wishart, the
// other way round. Whatever wraps the scale is moved onto Y, which leaves small blocks.
import type { Factor } from "../graph/graph.js";
import {
  HALF,
  ONE,
  add,
  array,
  at,
  call,
  choose,
  divide,
  invoke,
  log,
  matrixCall,
  multiply,
  negate,
  number,
  subtract,
  total,
} from "../term/algebra.js";
import { canonicalKeys } from "../term/canonical.js";
import { entriesOf, matrixInverse, matrixProduct, sizesOf, wholeOf } from "../term/matrix.js";
import { rangeOf } from "../term/range.js";
import { type Tensor, type Term, isCall, isNumber, newBinder } from "../term/term.js";
import { elementOf } from "../term/traverse.js";
import type { Family } from "./family.js";
import { raise } from "./logarithm.js";

/** A diagonal block `coefficient * core ^ power` of N, and the block of Y that it meets. */
interface Block {
  coefficient: Term;
  core: Tensor;
  power: number;
  against: Tensor;
}

interface MatrixForm {
  blocks: Block[];
  /** The parts of log |N| that are not those of a core. */
  logScales: Term[];
}

const sideOf = (matrix: Tensor): Term => sizesOf(matrix)[0];

function transposeOf({ binders, body }: Tensor): Tensor {
  return { binders: binders.toReversed(), body };
}

/** The matrices that an operation takes. */
function operandsOf({ args }: Term): Tensor[] {
  return args.flatMap((arg) =>
    arg.kind === "array" ? { binders: arg.bound, body: arg.args[0] } : [],
  );
}

/** A matrix as a number times a product of matrices. */
export function chainOf(matrix: Tensor): { multiple: Term; links: Tensor[] } {
  const { binders, body } = matrix;
  const [left, right] = body.args;
  const isMultiple = (term: Term): boolean =>
    !binders.some((binder) => term.free.has(binder)) && rangeOf(term).high > 0;
  const scaled = (by: Term, rest: Term): ReturnType<typeof chainOf> => {
    const { multiple, links } = chainOf({ binders, body: rest });
    return { multiple: multiply(by, multiple), links };
  };
  if (isCall(body, "*") && isMultiple(left)) return scaled(left, right);
  if (isCall(body, "*") && isMultiple(right)) return scaled(right, left);
  if (isCall(body, "/") && isMultiple(right)) return scaled(divide(ONE, right), left);

  const upright = wholeOf(matrix);
  const whole = upright ?? wholeOf(transposeOf(matrix));
  if (!whole || !isCall(whole, "product")) return { multiple: ONE, links: [matrix] };
  const [first, second] = operandsOf(whole).map(chainOf);
  const links = [...first.links, ...second.links];
  return {
    multiple: multiply(first.multiple, second.multiple),
    links: upright ? links : links.map(transposeOf).toReversed(),
  };
}

export function productOf(left: Tensor, right: Tensor): Tensor {
  const binders = [left.binders[0], right.binders[1]].map(({ dimension }) => newBinder(dimension));
  return { binders, body: call("entry", matrixProduct(left, right), ...binders.map(at)) };
}

/** Whether the first link is square, and the last is its transpose. */
export function isCongruence(links: readonly Tensor[]): boolean {
  const [first, last] = [links[0], links[links.length - 1]];
  const keyOf = canonicalKeys();
  const [rows, columns] = sizesOf(first);
  const isSquare = rows.key === columns.key;
  return links.length > 2 && isSquare && keyOf(array(first)) === keyOf(array(transposeOf(last)));
}

function logDeterminantOf(matrix: Tensor): Term {
  return call("logDeterminantFromCholesky", matrixCall("cholesky", matrix), sideOf(matrix));
}

/** Adds the blocks of `coefficient * matrix ^ power` to a form. */
function split(
  form: MatrixForm,
  { core: matrix, power, against, coefficient: outer }: Block,
): void {
  const { multiple, links } = chainOf(matrix);
  const coefficient = multiply(outer, raise(multiple, power));
  const side = sideOf(matrix);
  const addLog = (term: Term): number => form.logScales.push(multiply(number(power), term));
  if (!isNumber(multiple, 1)) addLog(multiply(side, log(multiple)));

  if (isCongruence(links)) {
    const [root] = links;
    const source = wholeOf(root) ?? wholeOf(transposeOf(root)) ?? array(root);
    const isRotation = isCall(source, "eigenvectors");
    if (isCall(source, "cholesky")) addLog(call("logDeterminantFromCholesky", source, side));
    else if (!isRotation)
      addLog(multiply(number(2), log(call("abs", matrixCall("determinant", root)))));
    const moved = power === 1 || isRotation ? root : transposeOf(matrixInverse(root));
    const turned = entriesOf(call("congruence", array(moved), array(against), side), against);
    const core = links.slice(1, -1).reduce(productOf);
    return split(form, { coefficient, core, power, against: turned });
  }

  const core = links.reduce(productOf);
  const whole = wholeOf(core);
  if (whole && isCall(whole, "inverse"))
    return split(form, { coefficient, core: operandsOf(whole)[0], power: -power, against });
  if (!whole || !isCall(whole, "blockDiagonal"))
    return void form.blocks.push({ coefficient, core, power, against });
  operandsOf(whole).forEach((block, position) => {
    const binders = block.binders.map(({ dimension }) => newBinder(dimension));
    const cell = binders.map((binder) => (position ? add(at(binder), whole.args[2]) : at(binder)));
    const part = { binders, body: elementOf(against, cell) };
    split(form, { coefficient, core: block, power, against: part });
  });
}

export function matrixFormOf({ family, value, args }: Factor): MatrixForm {
  const form: MatrixForm = { blocks: [], logScales: [] };
  const [power, against] = family.name === "Wishart" ? [-1, value] : [1, matrixInverse(value)];
  split(form, { coefficient: ONE, core: args.scale, power, against });
  return form;
}

function logTerms(factor: Factor): Term[] {
  const { blocks, logScales } = matrixFormOf(factor);
  const df = factor.args.df.body;
  const side = sideOf(factor.value);
  const logCores = blocks.map(({ core, power }) => multiply(number(power), logDeterminantOf(core)));
  const traces = blocks.map(({ coefficient, core, power, against }) => {
    const own = power === 1 ? core : matrixInverse(core);
    const trace = call("traceOfProduct", array(own), array(against), sideOf(core));
    return negate(multiply(multiply(HALF, coefficient), trace));
  });
  const exponent = subtract(factor.family.name === "Wishart" ? df : negate(df), add(side, ONE));
  return [
    ...[...logScales, ...logCores].map((part) => multiply(multiply(HALF, df), part)),
    ...traces,
    multiply(multiply(HALF, exponent), logDeterminantOf(factor.value)),
    negate(invoke("wishartLogNormaliser", df, side)),
  ];
}

const PLAIN_FAMILIES = new WeakMap<Family, Family>();

/** The same family, with its density taken block by block. */
export function inMatrixForm(family: Family): Family {
  const logDensity = (factor: Factor): Term => {
    const [sum, impossible] = [total(logTerms(factor)), number(-Infinity)];
    return choose(call(">", sum, impossible), sum, impossible);
  };
  const inBlocks = { ...family, logTerms, logDensity };
  PLAIN_FAMILIES.set(inBlocks, family);
  return inBlocks;
}

/** A factor with the density that its line names, for code that judges the steps. */
export function withoutMatrixForm(factor: Factor): Factor {
  const family = PLAIN_FAMILIES.get(factor.family);
  return family ? { ...factor, family } : factor;
}

export function hasMatrixForm({ family }: Factor): boolean {
  return family.logTerms === logTerms;
}
