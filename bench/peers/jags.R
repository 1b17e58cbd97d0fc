source("protocol.R")
source("switching.R")
library(rjags)
load.module("dic")

data <- switching_data()
regimes <- rough_regimes(data$change)
start <- rough_start(data$change, regimes)
inits <- list(a = start$a, b = start$b, precision = 1 / start$v, P = start$P, regime = regimes,
              .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed)
model <- jags.model("w1.jags", c(data, list(flat = c(1, 1, 1))), inits, n.adapt = 0, quiet = TRUE)
update(model, warmup, progress.bar = "none")

watched <- c("v", "a", "b", "P", "deviance")
seconds <- cpu_seconds(samples <- coda.samples(model, watched, sweeps, progress.bar = "none"))
draws <- as.matrix(samples)
print_chain(c(by_rising_variance(draws), list(log_likelihood = draws[, "deviance"] / -2)), seconds)
