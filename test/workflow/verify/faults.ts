import { describe } from "../../../compiler/describe.js";
import { emitJavaScript } from "../../../compiler/emit/index.js";
import { planModel } from "../../../compiler/index.js";
import { link } from "../../support/sampler.js";

/** Moves that only speed up mixing would dilute a fault, and spread its blame over more steps. */
const WITHOUT = ["split-merge", "relaxation", "collapsed", "label-swaps", "unused-regimes"];

const HDP = `
index t in rows
index k in 1..
data y[t]
eta ~ Gamma(shape: 1.5, rate: 1)
alpha ~ Gamma(shape: 1.5, rate: 0.5)
g ~ Stick(eta) over k
P[k] ~ DP(alpha * g)
mu[k] ~ Normal(0, sd: 1)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], sd: 1)`;

const STICKY_HDP = HDP.replace("alpha * g", "alpha * g + 3 * onehot(k)");

const SHORT_RATE = `
index t in rows
index k in 1..2
data y[t]
data level[t]
P[k] ~ Dirichlet(1) over k
nu ~ Gamma(shape: 3, rate: 2)
tau[k] ~ Gamma(shape: 3, rate: nu)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(0, var: level[t] / tau[s[t]])`;

const STUDENT = `
index t in rows
data y[t]
lam[t] ~ InverseGamma(shape: 2.5, scale: 2.5)
y[t] ~ Normal(0, var: lam[t])`;

const TRUNCATED = `
index t in rows
index k in 1..2
data y[t]
m ~ Normal(0, sd: 1)
theta[k] ~ Normal(m, sd: 1) in (0, 1)
z[t] ~ Categorical([0.5, 0.5]) over k
y[t] ~ Normal(theta[z[t]], sd: 1)`;

const NORMAL_INVERSE_GAMMA = `
index t in rows
data y[t]
v ~ InverseGamma(shape: 3, scale: 2)
mu ~ Normal(0, var: v)
y[t] ~ Normal(mu, var: v)`;

const BREAKS = `
index t in rows
index r in 1..2
data y[t]
p ~ Beta(2, 3)
mu[r] ~ Normal(0, sd: 1)
s[t] ~ Breaks(p) over r
y[t] ~ Normal(mu[s[t]], sd: 1)`;

function edit(text: string, pattern: string | RegExp, replacement: string): string {
  const edited = text.replace(pattern, replacement);
  if (edited === text) throw new Error(`The fault was not planted: no ${pattern} in\n${text}`);
  return edited;
}

function functionIn(code: string, name: string): string {
  const found = new RegExp(`^( *)function ${name}\\([^]*?^\\1\\}`, "m").exec(code);
  if (!found) throw new Error(`The generated code has no function ${name}.`);
  return found[0];
}

const within = (name: string, pattern: string | RegExp, replacement: string) => (code: string) => {
  const body = functionIn(code, name);
  return code.replace(body, () => edit(body, pattern, replacement));
};

/** `simulate` makes states with the same function as the beam, and must keep the right one. */
const withinBeamGrowth = (pattern: string | RegExp, replacement: string) => (code: string) => {
  const wrong = edit(functionIn(code, "growK"), pattern, replacement).replace("growK", "growWrong");
  return within("drawS", /growK\(\)([^]*)/, `growWrong()$1\n${wrong}`)(code);
};

const stepFor = (steps, kind: string, name: string) =>
  steps.find((step) => step.kind === kind && step.subjects.join().endsWith(name));

/** Moves the draw of some weights to just before a step that integrates them out. */
const drawEarly = (name: string, before: string) => (steps) => {
  const [draw] = steps.splice(steps.indexOf(stepFor(steps, "weights", name)), 1);
  steps.splice(steps.indexOf(stepFor(steps, "slice", before)), 0, draw);
};

export interface Fault {
  /** The mistake, and a paper that prints it where one does. */
  name: string;
  model: string;
  editPlan?(steps): void;
  editCode?(code: string): string;
  /** The step that must come under suspicion, and one that must not. */
  guilty: string;
  innocent?: string;
  /** What catches it besides the joint test. */
  alsoCaughtBy?: "conditionals" | "schedule";
  effort?: number;
}

export const FAULTS: Fault[] = [
  {
    name: "rows reused after being integrated out (Maheu and Yang 2015)",
    model: HDP,
    editPlan: drawEarly("P", "alpha"),
    effort: 0.1,
    guilty: "alpha",
    innocent: "mu",
    alsoCaughtBy: "schedule",
  },
  {
    name: "top-level weights drawn before their concentration (Rodriguez, on-line learning)",
    model: HDP,
    editPlan: drawEarly("g", "eta"),
    guilty: "g",
    innocent: "mu",
    alsoCaughtBy: "schedule",
  },
  {
    name: "the first state left out of the top-level counts (Maheu and Yang 2015)",
    model: HDP,
    editCode: within("updateCountsOfG", /(gCounts\[[^;]*\]) \+= 1;/, ""),
    guilty: "counts of g",
    innocent: "mu",
  },
  {
    name: "the same, but patched so that a state seen only at the start keeps some mass",
    model: HDP,
    editCode: within("updateCountsOfG", /(gCounts\[[^;]*\]) \+= 1;/, "$1 ||= 1;"),
    guilty: "counts of g",
    innocent: "mu",
  },
  {
    name: "a concentration without its factor for each atom (Luo, Xiang and Xu)",
    model: HDP,
    editCode: within(
      "logDensityOfEta",
      "return total",
      "return total - kSet.count * Math.log(eta)",
    ),
    guilty: "eta",
    innocent: "s",
  },
  {
    name: "new rows made without stickiness (Jin, Maheu and Yang 2020)",
    model: STICKY_HDP,
    editCode: withinBeamGrowth(/Number\(i === k\)/, "0"),
    guilty: "s",
    innocent: "g",
  },
  {
    name: "tables opened by stickiness counted for the top level",
    model: STICKY_HDP,
    editCode: within(
      "updateCountsOfG",
      "drawTables(",
      "((random, customers, mass) => drawTables(random, customers, mass, mass))(",
    ),
    guilty: "counts of g",
    innocent: "s",
  },
  {
    name: "the first row's likelihood left out of the beam (Hou 2017)",
    model: HDP,
    editCode: within("drawS", /score\[cell\] = /, "score[cell] = cellRow[cell] === 0 ? 0 : "),
    guilty: "s",
    innocent: "g",
  },
  {
    name: "a rate used as a scale",
    model: SHORT_RATE,
    editCode: within("drawTau", /\+= nu;/, "+= 1 / nu;"),
    guilty: "tau",
    innocent: "P",
    alsoCaughtBy: "conditionals",
  },
  {
    name: "the level left out of the variance's update (Maheu and Yang 2015)",
    model: SHORT_RATE,
    editCode: within("drawTau", /level\[t\]/, "1"),
    guilty: "tau",
    innocent: "nu",
    alsoCaughtBy: "conditionals",
  },
  {
    name: "every row counted in each state's shape (Maheu and Yang 2015)",
    model: SHORT_RATE,
    editCode: within("drawTau", /shape\[[^;]*\] \+= 0.5;/, "shape[0] += 0.5; shape[1] += 0.5;"),
    guilty: "tau",
    innocent: "s",
    alsoCaughtBy: "conditionals",
  },
  {
    name: "a truncation's normaliser dropped (Bauwens, Carpantier and Dufays 2015)",
    model: TRUNCATED,
    editCode: within("logDensityOfM", /normalLogMass\(/g, "0 * normalLogMass("),
    guilty: "m",
    innocent: "theta",
    alsoCaughtBy: "conditionals",
  },
  {
    name: "a shape off by one half (Hou 2017)",
    model: STUDENT,
    editCode: within("drawLam", "+= 0.5;", "+= 1;"),
    guilty: "lam",
    alsoCaughtBy: "conditionals",
  },
  {
    name: "a shape off by one half, in a step that integrates the mean out",
    model: NORMAL_INVERSE_GAMMA,
    editCode: within("drawV", /\+= \(?-0.5\)?;|-= 0.5;/, "+= 0;"),
    guilty: "v",
  },
  {
    name: "the absorbing last regime treated like the others (He 2009)",
    model: BREAKS,
    editCode: within("drawP", / && \w+ !== 1/, ""),
    guilty: "p",
    innocent: "mu",
    alsoCaughtBy: "conditionals",
  },
];

export function planOf({ model, editPlan }: Pick<Fault, "model" | "editPlan">) {
  const planned = planModel(model, { name: "model", without: WITHOUT });
  editPlan?.(planned.plan.steps);
  return planned;
}

export function samplerOf(fault: Pick<Fault, "model" | "editPlan" | "editCode">) {
  const planned = planOf(fault);
  const description = describe(planned.plan, "model", fault.model);
  const code = emitJavaScript({ ...planned, description });
  return link(fault.editCode?.(code) ?? code);
}
