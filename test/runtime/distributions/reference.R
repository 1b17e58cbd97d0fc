# Prints the table in reference.txt: Rscript reference.R > reference.txt
# Columns: family, parameters, x, log density, log P(X <= x), log P(X > x).
rows <- function(family, parameters, xs, density, cdf) {
  for (x in xs) {
    values <- c(density(x), cdf(x, TRUE), cdf(x, FALSE))
    text <- sub("Inf", "Infinity", sprintf("%.15g", values))
    cat(family, paste(parameters, collapse = ","), x, text, fill = 200)
  }
}
builtin <- function(family, parameters, xs, name, ...) {
  rows(family, parameters, xs,
    function(x) get(paste0("d", name))(x, ..., log = TRUE),
    function(x, lower) get(paste0("p", name))(x, ..., lower.tail = lower, log.p = TRUE))
}
builtin("Normal", c(1, 2), c(-200, -9, 0.5, 4, 60), "norm", 1, 2)
for (df in c(0.05, 3, 40, 1e9)) builtin("StudentT", c(0, df, 1), c(-1e150, -30, 0.1, 2), "t", df)
rows("StudentT", c(1, 5, 2), c(-3, 9), function(x) dt((x - 1) / 2, 5, log = TRUE) - log(2),
  function(x, lower) pt((x - 1) / 2, 5, lower.tail = lower, log.p = TRUE))
builtin("Cauchy", c(1, 2), c(-1e20, 0, 3, 1e9), "cauchy", 1, 2)
rows("Laplace", c(1, 2), c(-900, 0, 30), function(x) dexp(abs(x - 1), 0.5, log = TRUE) - log(2),
  function(x, lower) {
    beyond <- pexp(abs(x - 1), 0.5, FALSE, TRUE) - log(2)
    if (lower == (x < 1)) beyond else log1p(-exp(beyond))
  })
builtin("LogNormal", c(1, 0.5), c(-1, 1e-30, 2, 1e5), "lnorm", 1, 0.5)
for (shape in c(1e-12, 4e-4, 0.3, 2.5, 12)) {
  builtin("Gamma", c(shape, 2), c(1e-200, 0.3, 5, 900), "gamma", shape, 2)
}
for (shape in c(5000, 1e6)) {
  builtin("Gamma", c(shape, 2), shape * c(0.01, 0.49, 0.5, 0.501, 3), "gamma", shape, 2)
}
for (shape in c(3, 4000)) {
  rows("InverseGamma", c(shape, 2), c(1e-4, 5e-4, 1, 1e6),
    function(x) dgamma(1 / x, shape, 2, log = TRUE) - 2 * log(x),
    function(x, lower) pgamma(1 / x, shape, 2, lower.tail = !lower, log.p = TRUE))
}
builtin("Exponential", 3, c(-1, 1e-20, 1, 500), "exp", 3)
for (shape in c(0.3, 1, 7)) builtin("Weibull", c(shape, 2), c(-1, 1e-20, 1.5, 40), "weibull", shape, 2)
for (ab in list(c(0.001, 0.02), c(0.5, 0.5), c(2, 7), c(30, 12), c(3000, 7000), c(0.4, 1e6))) {
  builtin("Beta", ab, c(1e-100, 1e-6, 0.3, 0.875), "beta", ab[1], ab[2])
}
builtin("Beta", c(1e6, 1e6), c(0.2, 0.4999, 0.5, 0.503), "beta", 1e6, 1e6)
builtin("Uniform", c(-1, 3), c(-2, 0, 4), "unif", -1, 3)
for (p in c(0, 0.3, 1)) {
  builtin("Bernoulli", p, 0:1, "binom", 1, p)
  builtin("Binomial", c(20, p), c(0, 7, 20), "binom", 20, p)
}
builtin("Binomial", c(1e5, 0.01), c(300, 1000, 5000), "binom", 1e5, 0.01)
for (mean in c(0, 3.5, 1e4)) builtin("Poisson", mean, c(-1, 0, 4, 10100), "pois", mean)
for (size in c(0.1, 4, 500)) {
  builtin("NegativeBinomial", c(6, size), c(0, 5, 200), "nbinom", mu = 6, size = size)
}
builtin("NegativeBinomial", c(0, 2), 0:1, "nbinom", mu = 0, size = 2)
rows("DiscreteUniform", c(-2, 5), c(-3, -2, 1, 5), function(x) log(mean(-2:5 == x)),
  function(x, lower) log(mean((-2:5 <= x) == lower)))
