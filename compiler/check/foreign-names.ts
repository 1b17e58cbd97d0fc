// What R, Stan, JAGS and Python call things, for the hint to a name that is unknown here. Their
// syntax is recognised earlier, in grammar/habits.ts and grammar/foreign-symbols.ts.

/** A name without the case and underscores in which languages differ. */
export function plain(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

/** Things that only have another name here, by the foreign name in its plain form. */
export const ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    n: "Normal",
    dnorm: "Normal",
    gaussian: "Normal",
    mvn: "Normal",
    mvnormal: "Normal",
    multinormal: "Normal",
    multivariatenormal: "Normal",
    t: "StudentT",
    ig: "InverseGamma",
    invgamma: "InverseGamma",
    iw: "InverseWishart",
    invwishart: "InverseWishart",
    exp: "Exponential",
    dir: "Dirichlet",
    gem: "Stick",
    cat: "Categorical",
    dcat: "Categorical",
    dpois: "Poisson",
    dbern: "Bernoulli",
    ddexp: "Laplace",
    doubleexponential: "Laplace",
    ddirch: "Dirichlet",
    dexp: "Exponential",
    dlnorm: "LogNormal",
    dmnorm: "Normal",
    dt: "StudentT",
    dunif: "Uniform",
    dwish: "Wishart",
    rnorm: "Normal",
    ilogit: "logistic",
    plogis: "logistic",
    qlogis: "logit",
    qnorm: "probit",
    solve: "inverse",
    inprod: "dot",
    dotproduct: "dot",
    ceiling: "ceil",
    ln: "log",
    eye: "identity",
    invlogit: "logistic",
    expit: "logistic",
    sigmoid: "logistic",
    pnorm: "Phi",
    std: "sd",
    length: "size",
    normalise: "normalize",
    integer: "int",
    count: "int",
    bool: "int",
    boolean: "int",
    binary: "int",
    logical: "int",
    factor: "category",
  }),
);

const LAGGED = "Read an earlier row by its subscript, as in y[t-1].";

/** Functions that are written another way here, and not just renamed. */
export const FOREIGN_FUNCTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    lag: LAGGED,
    L: LAGGED,
    diff: "Subtract the row before: y[t] - y[t-1].",
    c: "Write a vector in square brackets: [1, 2].",
    rep: "Write a vector over an index: [0 for k].",
    rep_vector: "Write a vector over an index: [0 for k].",
    matrix: "Write a matrix row by row: [[a, b], [c, d]].",
    ifelse: "Write if condition then a else b.",
    if_else: "Write if condition then a else b.",
    square: "Write x^2.",
    inv: "Write 1 / x, or inverse(A) for a matrix.",
    log10: "Write log(x) / log(10).",
    log2: "Write log(x) / log(2).",
  }),
);

/** How other languages turn a condition into a number. */
export const INDICATOR_NAMES = /^(i|ind|indicator|step|int_step|equals|as_?(numeric|integer))$/i;

/** Tried in order on a name in its plain form, so the longer names come first. */
const COUNT_SPELLINGS: readonly [RegExp, string][] = [
  [
    /^(zi(p|nb|b)|zeroinfl)/,
    "Draw an indicator, z[t] ~ Bernoulli(psi), and multiply the mean by it, as in Poisson(z[t] * mu).",
  ],
  [/^hurdle/, "Model whether the count is 0 as data of its own, or write a logdensity."],
  [/^negbinomial2log/, "Write NegativeBinomial(exp(eta), size: phi)."],
  [/^negbinomial2$/, "Write NegativeBinomial(mu, size: phi)."],
  [
    /^negbinomial$/,
    "For Stan's alpha and beta, write NegativeBinomial(alpha / beta, size: alpha).",
  ],
  [
    /^(d?negbin(om)?|d?nbinom|nb)$/,
    "Write NegativeBinomial(mean, size: r). With a probability p, the mean is r * (1 - p) / p.",
  ],
  [
    /^d?geom(etric)?$/,
    "For the failures before a success, write NegativeBinomial((1 - p) / p, size: 1).",
  ],
  [/^dbin(om)?$/, "Write Binomial(n, p), with the number of trials first."],
  [/^poissonlog/, "Write Poisson(exp(eta))."],
  [/^bernoullilogit/, "Write Bernoulli(logistic(eta))."],
  [/^binomiallogit/, "Write Binomial(n, logistic(eta))."],
  [/^categoricallogit/, "Write Categorical(softmax(eta))."],
  [
    /^(d?multinom|dmulti$)/,
    "Give each trial a row and write Categorical(p), or give each count a Poisson line.",
  ],
  [/^d?betabin/, "Draw p[t] ~ Beta(a, b), and then the count from Binomial(n, p[t])."],
];

/**
 * How to write a discrete distribution that another language names. The nearest name would not do:
 * it would drop a link, or take a probability for a mean.
 */
export function countSpellingOf(name: string): string | undefined {
  return COUNT_SPELLINGS.find(([pattern]) => pattern.test(plain(name)))?.[1];
}
