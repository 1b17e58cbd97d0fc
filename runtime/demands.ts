/** What a model asks of its data, whatever its parameters are. Plain JSON. */
export interface Demands {
  /** The conditions' expressions. Each refers to earlier ones by their place in this list. */
  expressions: Expression[];
  conditions: Condition[];
  /** The series that have a continuous distribution with a learned spread, and no `rounded`. */
  continuous: { name: string; readsOwnLags: boolean }[];
}

/** Where one of these is sure to be false, the data have zero density. */
export interface Condition {
  /** The message reads "`subject` must be `wanted`". */
  subject: string;
  wanted: string;
  kind: "value" | "parameter" | "subscript" | "transform";
  /** Of the model's text, from 1. */
  line: number;
  /** The index that runs over the modelled rows, if one does. */
  row?: number;
  loops: Loop[];
  /** These three are expressions: where it applies, the test, and the subject's value. */
  guard: number;
  holds: number;
  value?: number;
}

export interface Loop {
  index: number;
  /** An expression. */
  size: number;
}

export type Expression = { args: number[] } & (
  | {
      /** As text, since JSON has no infinity. */
      kind: "number";
      text: string;
    }
  /** Something drawn, which may be anywhere between its two arguments. */
  | { kind: "unknown" }
  /** Outside any loop over it, an index may be at any position. */
  | { kind: "index"; index: number }
  /** The argument of these two is the offset of a cell. A `shift` turns a label into a position. */
  | { kind: "series"; name: string; shift: number }
  | { kind: "summary"; name: string }
  /** A series' size, or without a name the number of rows. */
  | { kind: "size"; name?: string }
  | { kind: "call"; operation: string }
  | { kind: "if" }
  /** Of its first argument, over as many positions as the second says, if there is a second. */
  | { kind: "reduce"; reduction: "sum" | "prod" | "min" | "max"; index: number }
  /** Whether a matrix is positive definite, given its entry at two indices and its side. */
  | { kind: "definite"; indices: number[] }
);
