import type { Binder, Term, Variable } from "../term/term.js";
import { mayStop } from "../term/traverse.js";
import type { Names } from "./names.js";

/** What a loop changes. Making elements of an unbounded set may move any array. */
export type Writes = readonly Variable[] | "anything";

class Scope {
  readonly lines: string[] = [];
  readonly names = new Set<string>();
  readonly binders = new Map<Binder, string>();
  readonly known = new Map<string, { term: Term; name: string }>();

  constructor(
    readonly isLoop: boolean,
    readonly writes: Writes,
  ) {}

  changes(term: Term): boolean {
    return (
      this.writes === "anything" || this.writes.some((variable) => term.variables.has(variable))
    );
  }
}

/** The open blocks of one function, and which terms already have a name in them. */
export class Scopes {
  private stack: Scope[] = [new Scope(false, [])];
  /** Blocks that are open but set aside while a hoisted term is written further out. */
  private suspended: Scope[] = [];

  constructor(
    private readonly names: Names,
    parameters: readonly string[],
  ) {
    for (const parameter of parameters) this.innermost.names.add(parameter);
  }

  private get innermost(): Scope {
    return this.stack[this.stack.length - 1];
  }

  get lines(): string[] {
    return this.innermost.lines;
  }

  /** The lines that `write` makes in a block of their own. */
  inBlock(isLoop: boolean, writes: Writes, write: () => void): string[] {
    this.stack.push(new Scope(isLoop, writes));
    write();
    return (this.stack.pop() as Scope).lines;
  }

  /** `inner` is code already written that will stand in the name's scope, and must not hide it. */
  newName(hint: string, inner: readonly string[] = []): string {
    const open = [...this.stack, ...this.suspended];
    const words = new Set(inner.flatMap((line) => line.split(/[^\p{L}\p{Nd}_]+/u)));
    const isVisible = (taken: string): boolean =>
      words.has(taken) || open.some((scope) => scope.names.has(taken));
    const name = this.names.local(hint, isVisible);
    this.innermost.names.add(name);
    return name;
  }

  bind(binder: Binder, name: string = this.newName(binder.name)): string {
    this.innermost.binders.set(binder, name);
    return name;
  }

  nameOf(binder: Binder): string {
    const name = this.stack.findLast((scope) => scope.binders.has(binder))?.binders.get(binder);
    if (name === undefined) throw new Error(`The index ${binder.name} is used outside its loop.`);
    return name;
  }

  remember(term: Term, name: string): void {
    this.innermost.known.set(term.key, { term, name });
  }

  recall(term: Term): string | undefined {
    for (const scope of this.stack.toReversed()) {
      const known = scope.known.get(term.key);
      if (known) return known.name;
      if (this.ties(scope, term)) return undefined;
    }
    return undefined;
  }

  /** Notes a write. An enclosing loop that did not declare it may have had the old value hoisted. */
  forget(variable: Variable | "anything"): void {
    for (const scope of this.stack) {
      const isDeclared =
        scope.writes === "anything" || (variable !== "anything" && scope.writes.includes(variable));
      if (scope.isLoop && !isDeclared)
        throw new Error("A loop writes a variable that it did not declare.");
      for (const [key, { term }] of scope.known) {
        if (variable === "anything" || term.variables.has(variable)) scope.known.delete(key);
      }
    }
  }

  /** Runs `write` just outside the outermost loop in which the term is constant, if there is one. */
  hoisted<Result>(term: Term, write: () => Result): Result | undefined {
    let depth = this.stack.length;
    let stops: boolean | undefined;
    const outermostLoop = this.stack.findIndex(({ isLoop }) => isLoop);
    if (outermostLoop < 0) return undefined;
    for (
      let level = this.stack.length - 1;
      level >= outermostLoop && !this.ties(this.stack[level], term);
      level--
    ) {
      if (this.stack[level].isLoop) depth = level;
      // A subscript that may stop the run has to stay under the condition that protects it.
      else if ((stops ??= mayStop(term))) break;
    }
    if (depth === this.stack.length) return undefined;
    const { stack, suspended } = this;
    this.stack = stack.slice(0, depth);
    this.suspended = [...suspended, ...stack.slice(depth)];
    const result = write();
    this.stack = stack;
    this.suspended = suspended;
    return result;
  }

  private ties(scope: Scope, term: Term): boolean {
    return scope.changes(term) || [...term.free].some((binder) => scope.binders.has(binder));
  }
}
