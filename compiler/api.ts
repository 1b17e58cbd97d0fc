export interface CompileOptions {
  /** The model's name, as messages and results show it. */
  name: string;
  /** Overrides of `const` values; `Infinity` is `inf`. */
  set?: Record<string, number>;
  /** Specialised rules to switch off, which leaves their variables to the generic kernels. */
  without?: readonly string[];
  /** Reads each lag of a modelled series `y` from a covariate `y lagged`. For verification. */
  holdLags?: boolean;
  /** Turns requirements on paths into a quantity that says if they hold. For the evidence. */
  freePaths?: boolean;
  /** Adds the search for the mode that `--method map` runs. */
  search?: boolean;
}

export interface Diagnostic {
  severity: "error" | "warning";
  /** Stable, such as `unknown-name`. */
  code: string;
  message: string;
  /** The way out. */
  hint: string;
  /** From 1. */
  line: number;
  column: number;
  /** The line of the model, and how many of its characters to underline. */
  excerpt: string;
  length: number;
}

/** The sampler plan in a statistician's words. */
export interface Explanation {
  model: string;
  /** What the compiler settled for the user: the first modelled row, default starts, alignment. */
  notes: string[];
  /** In the order of a sweep. */
  steps: ExplainedStep[];
}

export interface ExplainedStep {
  variables: string[];
  kernel: string;
  conjugate_pair: string | null;
  /** Why no conjugate pair or faster kernel applies. */
  reason: string | null;
  integrated_out: string[];
}
