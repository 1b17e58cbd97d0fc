import type { Span } from "../../grammar/index.js";
import { EVERYTHING, type Interval } from "../../runtime/arithmetic/intervals.js";
import type { Operation } from "../../runtime/arithmetic/operations.js";

export { EVERYTHING, type Interval };

/** A set of positions, counted from 0. */
export interface Dimension {
  name: string;
  /** `slots` is an unbounded set and one more position, last, for the mass of all the rest. */
  kind: "rows" | "finite" | "unbounded" | "slots";
  /** Of a finite dimension: a number, or a term in the sizes of the data. */
  size?: Term;
  /** Whether an `index` line names it; the axes of `[a, b]` have no name. */
  declared: boolean;
  /** Links an unbounded set with its slots, both ways. */
  twin?: Dimension;
  levelsOf?: string;
}

export interface Binder {
  readonly id: number;
  readonly name: string;
  readonly dimension: Dimension;
}

export type Domain = "real" | "integer" | "binary" | "label" | "weights" | "matrix";

/** Anything with storage of its own. Definitions have none unless they recur. */
export interface Variable {
  name: string;
  role: "latent" | "data" | "recursion" | "summary" | "auxiliary";
  axes: Dimension[];
  /** How many of the last axes one draw covers: 1 for weights, 2 for a Wishart matrix. */
  eventRank: number;
  domain: Domain;
  labelsOf?: Dimension;
  /** Of the stored values, so from 0 for labels. */
  range: Interval;
  span: Span;
}

interface Facts {
  /** Equal for terms of equal structure. */
  readonly key: string;
  readonly args: readonly Term[];
  readonly variables: ReadonlySet<Variable>;
  readonly free: ReadonlySet<Binder>;
  readonly integer: boolean;
}

/** Where in the model's text a term came from, for an error at run time. */
export interface Origin {
  text: string;
  span: Span;
}

export type Reduction = "sum" | "prod" | "min" | "max";

type Node =
  | { kind: "number"; value: number }
  | { kind: "binder"; binder: Binder }
  | { kind: "local"; name: string; integer: boolean }
  | { kind: "size"; dimension: Dimension }
  | { kind: "read"; variable: Variable }
  | { kind: "call"; operation: Operation; origin?: Origin }
  | { kind: "if" }
  | { kind: "reduce"; reduction: Reduction; bound: readonly Binder[] }
  | { kind: "array"; bound: readonly Binder[] };

/** A scalar expression. Vectors and matrices are terms in one or two binders; see `Tensor`. */
export type Term = Node & Facts;
export type Read = Extract<Term, { kind: "read" }>;

export interface Tensor {
  binders: readonly Binder[];
  body: Term;
}

// Only identity matters: no output depends on the number a binder gets.
let bindersMade = 0;

export function newBinder(dimension: Dimension, name: string = "i"): Binder {
  return { id: bindersMade++, name, dimension };
}

/** Keys are hashes, not text, because inlined definitions share subterms exponentially often. */
function hash(text: string): string {
  let first = 0x811c9dc5;
  let second = 0x9e3779b9;
  let third = 0x7f4a7c15;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    first = Math.imul(first ^ code, 0x01000193);
    second = Math.imul(second ^ code, 0x85ebca6b) ^ (second >>> 15);
    third = Math.imul(third + code, 0xc2b2ae35) ^ (first >>> 13);
  }
  return [first, second, third].map((part) => (part >>> 0).toString(36)).join(".");
}

function headOf(node: Node): string {
  switch (node.kind) {
    case "number":
      return String(node.value);
    case "binder":
      return String(node.binder.id);
    case "local":
      return node.name;
    case "size":
      return `${node.dimension.kind} ${node.dimension.name}`;
    case "read":
      return `${node.variable.role} ${node.variable.name}`;
    case "call":
      return node.operation;
    case "if":
      return "";
    case "reduce":
      return `${node.reduction} ${node.bound.map((binder) => binder.id).join()}`;
    case "array":
      return node.bound.map((binder) => binder.id).join();
  }
}

/** Builds a term as given. The functions of `algebra.ts` simplify, and are what the rest uses. */
export function makeTerm(node: Node, args: readonly Term[], integer: boolean): Term {
  const variables = new Set(args.flatMap((arg) => [...arg.variables]));
  const free = new Set(args.flatMap((arg) => [...arg.free]));
  if (node.kind === "read") variables.add(node.variable);
  if (node.kind === "binder") free.add(node.binder);
  if ("bound" in node) for (const binder of node.bound) free.delete(binder);
  const key = hash(`${node.kind} ${headOf(node)}(${args.map((arg) => arg.key).join()})`);
  return { ...node, key, args, variables, free, integer };
}

export function isNumber(term: Term, value?: number): term is Term & { kind: "number" } {
  return term.kind === "number" && (value === undefined || term.value === value);
}

export function isCall(term: Term, ...operations: Operation[]): boolean {
  return term.kind === "call" && operations.includes(term.operation);
}

export function isBinder(term: Term, binder: Binder): boolean {
  return term.kind === "binder" && term.binder === binder;
}

/** The set that a dimension's positions belong to. */
export function setOf(dimension: Dimension): Dimension {
  return dimension.kind === "slots" && dimension.twin ? dimension.twin : dimension;
}

/** The axis that a vector of weights over this set has. */
export function slotsOf(dimension: Dimension): Dimension {
  return dimension.kind === "unbounded" && dimension.twin ? dimension.twin : dimension;
}

export function fixedSize(dimension: Dimension): number | undefined {
  return dimension.size?.kind === "number" ? dimension.size.value : undefined;
}

/** The axes along which a variable's draws repeat. */
export function plateOf(variable: Variable): Dimension[] {
  return variable.axes.slice(0, variable.axes.length - variable.eventRank);
}

/** Whether one of these axes is the set, or its slots. */
export function spansSet(axes: readonly Dimension[], set: Dimension): boolean {
  return axes.some((axis) => setOf(axis) === set);
}

/** How many elements these axes span, with `unknown` for each size that is not fixed. */
export function elementCount(axes: readonly Dimension[], unknown: number): number {
  return axes.reduce((count, axis) => count * (fixedSize(axis) ?? unknown), 1);
}

export function newUnboundedSet(name: string): Dimension {
  const set: Dimension = { name, kind: "unbounded", declared: true };
  set.twin = { name, kind: "slots", declared: true, twin: set };
  return set;
}

/** Whether a variable picks among states, as a label or as 0 or 1. */
export function isLabel({ domain }: Pick<Variable, "domain">): boolean {
  return domain === "label" || domain === "binary";
}

export function bindersFor(dimensions: readonly Dimension[]): Binder[] {
  return dimensions.map((axis) =>
    newBinder(axis, axis.declared && !axis.name.includes("(") ? axis.name : "i"),
  );
}
