import { distance } from "fastest-levenshtein";

/** What other languages call things that have another name here. */
const ALIASES: ReadonlyMap<string, string> = new Map(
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
    dbin: "Binomial",
    dbinom: "Binomial",
    ddexp: "Laplace",
    doubleexponential: "Laplace",
    ddirch: "Dirichlet",
    dexp: "Exponential",
    dlnorm: "LogNormal",
    dmnorm: "Normal",
    dnbinom: "NegativeBinomial",
    dnegbin: "NegativeBinomial",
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

/** The known name that a wrong one most likely stands for. */
export function suggest(wrong: string, known: Iterable<string>): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replaceAll("_", "");
  const names = [...known];
  const alias = ALIASES.get(plain(wrong));
  if (alias !== undefined && names.includes(alias)) return alias;
  const allowed = wrong.length <= 2 ? 0 : Math.max(1, Math.floor(wrong.length / 2.5));
  const sorted = (name: string): string => [...plain(name)].sort().join("");
  const gap = (name: string): number =>
    Math.min(distance(plain(wrong), plain(name)), sorted(wrong) === sorted(name) ? 1 : Infinity);
  return names.filter((name) => gap(name) <= allowed).sort((a, b) => gap(a) - gap(b))[0];
}
