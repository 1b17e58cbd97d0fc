source("protocol.R")
library(MCMCpack)

counts <- read_series()
seconds <- cpu_seconds(
  fit <- MCMCpoissonChange(y ~ 1, counts, m = 1, a = 8, b = 0.1, c0 = 2, d0 = 1,
                           burnin = warmup, mcmc = sweeps, seed = seed)
)

print_chain(
  list(rate_before = as.vector(fit[, 1]), rate_after = as.vector(fit[, 2]),
       hazard = 1 - attr(fit, "P.store")[, 1], rows_before = rowSums(attr(fit, "s.store") == 1)),
  seconds * sweeps / (warmup + sweeps)
)
