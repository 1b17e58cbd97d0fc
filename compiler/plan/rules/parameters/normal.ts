import { interceptOf, slopesOf } from "../../../analyse/affine.js";
import { keyOf } from "../../../analyse/cases.js";
import { gaussianFormOf, precisionOf } from "../../../analyse/conjugacy.js";
import { FLAT, nameOf } from "../../../distributions/structured.js";
import { blanketOf } from "../../../graph/dependence.js";
import {
  type Factor,
  type Graph,
  drawnWhere,
  priorsOf,
  readAt,
  variablesOf,
} from "../../../graph/graph.js";
import { ONE, TRUE, ZERO, at, not, scalar, sizeOf } from "../../../term/algebra.js";
import {
  type Dimension,
  type Read,
  type Term,
  type Variable,
  fixedSize,
  isNumber,
  newBinder,
  plateOf,
} from "../../../term/term.js";
import { mentions } from "../../../term/traverse.js";
import { type Planning, Refusal, conjugateBlanket } from "../../planning.js";
import type { BlockMember, NormalStep, Observation } from "../../step.js";
import { hasKroneckerDesign, withKronecker } from "./kronecker.js";

/** A block's precision is dense, so its cost grows with the cube of its size. */
const LARGEST_BLOCK = 400;
const LARGEST_MERGED_BLOCK = 48;
/** The intercepts of several equations add little to their slopes, which are one block already. */
const ROOM_BESIDE = 1.25;

export function keyDimensionsOf({ variable, keyAxes }: BlockMember): Dimension[] {
  return keyAxes.map((axis) => variable.axes[axis]);
}

export function coordinateDimensionsOf({ variable, keyAxes }: BlockMember): Dimension[] {
  return variable.axes.filter((_, axis) => !keyAxes.includes(axis));
}

export function sizeOfBlock(members: readonly BlockMember[], unknown: number): number {
  const sizeOfMember = (member: BlockMember): number =>
    coordinateDimensionsOf(member).reduce(
      (size, axis) => size * (axis.kind === "rows" ? Infinity : (fixedSize(axis) ?? unknown)),
      1,
    );
  return members.reduce((size, member) => size + sizeOfMember(member), 0);
}

function keysIn(factor: Factor, member: BlockMember): Term[] {
  return member.keyAxes.map((axis) => keyOf(factor, member.variable, axis) as Term);
}

/** Splits the block along the axes at which every factor reads all its members at one place. */
function membersOf(block: readonly Variable[], cases: readonly Factor[]): BlockMember[] {
  const readers = (variable: Variable): Factor[] =>
    cases.filter((factor) => variablesOf(factor).has(variable));
  const members = block.map((variable) => ({
    variable,
    keyAxes: plateOf(variable)
      .map((_, axis) => axis)
      .filter((axis) => readers(variable).every((factor) => keyOf(factor, variable, axis))),
  }));
  const isOne = (spellings: string[]): boolean => new Set(spellings).size <= 1;
  const spell = (terms: Term[]): string => terms.map(({ key }) => key).join();
  const agree =
    isOne(members.map((member) => spell(keyDimensionsOf(member).map(sizeOf)))) &&
    cases.every((factor) =>
      isOne(
        members
          .filter(({ variable }) => variablesOf(factor).has(variable))
          .map((member) => spell(keysIn(factor, member))),
      ),
    );
  return agree ? members : block.map((variable) => ({ variable, keyAxes: [] }));
}

function observationOf(factor: Factor, members: readonly BlockMember[]): Observation | Refusal {
  const block = members.map(({ variable }) => variable);
  const form = gaussianFormOf(factor);
  if (!form) return new Refusal(`${nameOf(factor)} is not normal`);
  if (mentions(form.spread.body, block))
    return new Refusal(`it is in the variance of ${nameOf(factor)}`);
  const slopes = slopesOf(form.deviation.body, block);
  if (!slopes) return new Refusal(`the mean of ${nameOf(factor)} is not linear in it`);
  const reader = members.find(({ variable }) => variablesOf(factor).has(variable)) as BlockMember;
  return {
    binders: factor.binders,
    guard: factor.guard,
    key: keysIn(factor, reader),
    intercept: { ...form.deviation, body: interceptOf(form.deviation.body, block) },
    slopes,
    precision: precisionOf(form),
  };
}

export function observationsOf(
  planning: Planning,
  cases: readonly Factor[],
  members: readonly BlockMember[],
): Observation[] | Refusal {
  const observations: Observation[] = [];
  for (const factor of cases) {
    const observation = observationOf(factor, members);
    if (observation instanceof Refusal) return observation;
    observations.push(withKronecker(planning, observation, members));
  }
  return observations;
}

/** Positions that are defined, not drawn, are never read; any proper prior keeps the block regular. */
function placeholdersOf(graph: Graph, { variable, keyAxes }: BlockMember): Observation[] {
  const binders = variable.axes.map((axis) => newBinder(axis, axis.declared ? axis.name : "i"));
  const guard = not(drawnWhere(graph, variable, binders.map(at)));
  if (isNumber(guard, 0)) return [];
  const slopes = [
    { binders: [], guard: TRUE, read: readAt(variable, binders) as Read, value: ONE },
  ];
  const key = keyAxes.map((axis) => at(binders[axis]));
  return [{ binders, guard, key, intercept: scalar(ZERO), slopes, precision: ONE }];
}

/** A joint draw of variables with normal or flat priors, in which all their children are linear. */
export function normalStep(planning: Planning, block: readonly Variable[]): NormalStep | Refusal {
  const { graph } = planning;
  const blanket = conjugateBlanket(graph, block);
  if (blanket instanceof Refusal) return blanket;
  const { bounds, isConstrained, reads } = blanket;
  const cases = blanket.cases.filter(({ family }) => family !== FLAT);
  const members = membersOf(block, cases);
  const observations = observationsOf(planning, cases, members);
  if (observations instanceof Refusal) return observations;
  const isKronecker = observations.some(hasKroneckerDesign);
  const largestMember = Math.max(...members.map((member) => sizeOfBlock([member], 12)));
  const mostMerged = Math.max(LARGEST_MERGED_BLOCK, isKronecker ? ROOM_BESIDE * largestMember : 0);
  if (
    sizeOfBlock(members, 1) > LARGEST_BLOCK ||
    (block.length > 1 && sizeOfBlock(members, 12) > mostMerged)
  ) {
    return new Refusal("its elements depend on each other, and are too many to draw as one block");
  }
  const isUnbounded = members
    .flatMap(coordinateDimensionsOf)
    .some(({ kind }) => kind === "unbounded");
  if (block.length > 1 && isUnbounded) return new Refusal("the block would be unbounded");
  const placeholders = members.flatMap((member) => placeholdersOf(graph, member));
  const isJoint = sizeOfBlock(members, 2) > 1;
  const design = isKronecker ? " with a Kronecker design" : "";
  return {
    kind: "normal",
    subjects: block.map(({ name }) => name),
    kernel: `Gibbs draw from a ${bounds.length > 0 ? "truncated " : ""}${isJoint ? "joint " : ""}normal${design}`,
    pair: "normal, with a mean that is linear in it",
    reads,
    writes: [...block],
    integratesOut: [],
    audited: placeholders.length === 0,
    members,
    observations: [...observations, ...placeholders],
    bounds,
    isConstrained,
  };
}

export function hasNormalPrior(graph: Graph, variable: Variable): boolean {
  return priorsOf(graph, variable).every(({ family }) =>
    ["Normal", "NormalVector", "Flat"].includes(family.name),
  );
}

/** Joins steps whose variables stand side by side in the mean of some child. */
export function mergeBlocks(planning: Planning, singles: readonly NormalStep[]): NormalStep[] {
  const known = new Map<NormalStep, Factor[]>();
  const childrenOf = (step: NormalStep): Factor[] => {
    const { writes } = step;
    const children =
      known.get(step) ??
      blanketOf(planning.graph, writes).filter(
        ({ variable }) => variable && !writes.includes(variable),
      );
    known.set(step, children);
    return children;
  };
  const merged: NormalStep[] = [];
  for (const single of singles) {
    let step = single;
    for (const other of [...merged]) {
      if (other.writes.length + step.writes.length > LARGEST_MERGED_BLOCK) continue;
      const children = childrenOf(step);
      if (!childrenOf(other).some((child) => children.includes(child))) continue;
      const joint = normalStep(planning, [...other.writes, ...step.writes]);
      if (joint instanceof Refusal) continue;
      merged.splice(merged.indexOf(other), 1);
      step = joint;
    }
    merged.push(step);
  }
  return merged;
}
