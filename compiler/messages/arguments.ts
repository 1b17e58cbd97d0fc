import { listOf, type Wordings } from "./wording.js";

export const ARGUMENT_MESSAGES = {
  argumentNeedsName: (family: string, choices: string[]) => [
    `This argument of ${family} must be named: textbooks differ on what it means.`,
    `Name it ${listOf(
      choices.map((choice) => `${choice}:`),
      "or",
    )}${family === "NegativeBinomial" ? " The first argument is the mean, not a probability." : ""}`,
  ],
  missingArgument: (family: string, wanted: string, usage: string) => [
    `${family} needs ${wanted}.`,
    `Write ${usage}.`,
  ],
  unknownArgument: (family: string, name: string, usage: string) => [
    `${family} has no argument ${name}:.`,
    `Write ${usage}.`,
  ],
  spreadIsNotScale: (family: string, name: string, scale: string) => [
    `${family} has no argument ${name}:, and its scale is not its standard deviation.`,
    `Write scale:. For a standard deviation of s, that is scale: ${scale}.`,
  ],
  degreesComeSecond: (family: string) => [
    `The arguments of ${family} must be named: languages differ on their order.`,
    `Write ${family}(mu, df: nu, scale: s) for Stan's student_t(nu, mu, s). The dt(mu, tau, nu) of JAGS has scale: 1 / sqrt(tau).`,
  ],
  surplusArgument: (family: string, usage: string) => [
    `This argument of ${family} is one too many.`,
    `Write ${usage}.`,
  ],
  varOrCov: (name: string, found: string) => [
    `${name}: does not take ${found}.`,
    "Write cov: for a covariance matrix, and var: for the variances of independent values.",
  ],
  recursiveFunction: (name: string) => [
    `The function ${name} calls itself, directly or through others.`,
    "Write a recursion along an index instead, as in x[t] = a * x[t-1].",
  ],
  densityType: (type: string) => [
    `A density cannot be of the type ${type}.`,
    "Write : int for one of whole numbers, and nothing for one of real numbers.",
  ],
  supportReadsValue: (name: string, value: string) => [
    `The support of ${name} cannot depend on its value, ${value}.`,
    "Write the bounds with numbers and the other parameters.",
  ],
  densityReadsModel: (name: string, hidden: string) => [
    `The density ${name} reads ${hidden}, which is not one of its parameters.`,
    `Add a parameter, and pass ${hidden} where ${name} is used.`,
  ],
  ageOfNonPath: () => [
    "age takes a whole series of labels or whole numbers that is drawn or is data.",
    "Give its name alone, and pick the row afterwards: age(s)[t-1].",
  ],
  runOfNonPath: () => [
    "run takes a whole series of drawn labels over a finite index, or of zeros and ones.",
    "Give its name alone, and pick the row afterwards: v[run(s)[t]].",
  ],
  runWithSequences: () => [
    "run cannot number the visits of several sequences.",
    "Fit one sequence at a time, or give the parameters to states instead: v[s[t]].",
  ],
  runsShareIndex: (runs: string, index: string, other: string) => [
    `${runs} numbers the elements of ${index}, so ${other} cannot also pick among them or fix one.`,
    `Give the runs an unbounded index of their own, and draw every element of what it subscripts.`,
  ],
  hazardOfNonInteger: () => [
    "hazard takes a distribution of whole numbers first.",
    "Write, for example, hazard(Poisson(lambda), n).",
  ],
  functionArguments: (name: string, usage: string) => [
    `These are not the arguments of ${name}.`,
    `Write ${usage}.`,
  ],
} satisfies Wordings;
