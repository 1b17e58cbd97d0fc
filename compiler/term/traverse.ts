import { array, call, checked, choose, read, reduce } from "./algebra.js";
import { type Binder, type Read, type Tensor, type Term, type Variable, isCall } from "./term.js";

export function withArgs(term: Term, args: Term[]): Term {
  if (args.every((arg, index) => arg === term.args[index])) return term;
  switch (term.kind) {
    case "read":
      return read(term.variable, args);
    case "call":
      return term.origin ? checked(args[0], args[1], term.origin) : call(term.operation, ...args);
    case "if":
      return choose(args[0], args[1], args[2]);
    case "reduce":
      return reduce(term.reduction, term.bound, args[0]);
    case "array":
      return array({ binders: term.bound, body: args[0] });
    default:
      return term;
  }
}

/** A function that replaces, from the top down, each subterm for which `replace` has an answer. */
export function rewriter(replace: (term: Term) => Term | undefined): (term: Term) => Term {
  const done = new Map<string, Term>();
  const visit = (term: Term): Term => {
    const result = done.get(term.key) ?? replace(term) ?? withArgs(term, term.args.map(visit));
    done.set(term.key, result);
    return result;
  };
  return visit;
}

/** A function that replaces each term of `from` by its partner in `to`. */
export function replacer(from: readonly Term[], to: readonly Term[]): (term: Term) => Term {
  const replacements = new Map(from.map((term, index) => [term.key, to[index]]));
  return rewriter((term) => replacements.get(term.key));
}

export function substitute(term: Term, binders: readonly Binder[], values: readonly Term[]): Term {
  return rewriter((part) => {
    const free = binders.filter((binder) => part.free.has(binder));
    if (free.length === 0) return part;
    if (part.kind === "binder") return values[binders.indexOf(part.binder)];
    // An inner array or sum may bind one of the binders again, and then keeps it.
    if (!("bound" in part) || !part.bound.some((binder) => binders.includes(binder)))
      return undefined;
    const inner = substitute(
      part.args[0],
      free,
      free.map((binder) => values[binders.indexOf(binder)]),
    );
    return withArgs(part, [inner]);
  })(term);
}

export function elementOf(tensor: Tensor, indices: readonly Term[]): Term {
  return substitute(tensor.body, tensor.binders, indices);
}

/** Each distinct subterm, parents first. `enter` can keep the walk out of a term's arguments. */
export function subterms(roots: readonly Term[], enter?: (term: Term) => boolean): Term[] {
  const seen = new Map<string, Term>();
  const visit = (term: Term): void => {
    if (seen.has(term.key)) return;
    seen.set(term.key, term);
    if (!enter || enter(term)) term.args.forEach(visit);
  };
  roots.forEach(visit);
  return [...seen.values()];
}

export function readsIn(roots: readonly Term[], variable?: Variable): Read[] {
  return subterms(roots, (term) => !variable || term.variables.has(variable)).filter(
    (term): term is Read => term.kind === "read" && (!variable || term.variable === variable),
  );
}

export function mentions(term: Term, variables: readonly Variable[]): boolean {
  return variables.some((variable) => term.variables.has(variable));
}

/** Whether a term's only free binders are these. */
export function isClosedBy(term: Term, binders: readonly Binder[]): boolean {
  return [...term.free].every((binder) => binders.includes(binder));
}

export function unchecked(position: Term): Term {
  return isCall(position, "checked") ? position.args[0] : position;
}

/** Whether a term checks a subscript, and so must not be worked out where the model does not ask. */
export function mayStop(...terms: Term[]): boolean {
  return subterms(terms).some((part) => isCall(part, "checked"));
}
