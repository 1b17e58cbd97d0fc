/** Tried in order on a name in lower case without underscores, so the longer names come first. */
const SPELLINGS: readonly [RegExp, string][] = [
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
  [/^d?betabin/, "Draw p[t] ~ Beta(a, b), and then the count from Binomial(n, p[t])."],
];

/**
 * How to write a discrete distribution that another language names. The nearest name would not do:
 * it would drop a link, or take a probability for a mean.
 */
export function countSpellingOf(name: string): string | undefined {
  const plain = name.toLowerCase().replaceAll("_", "");
  return SPELLINGS.find(([pattern]) => pattern.test(plain))?.[1];
}
