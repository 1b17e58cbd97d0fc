source("protocol.R")
source("switching.R")
library(rstan)

model <- readRDS(arguments[5])
data <- switching_data()
start <- rough_start(data$change, rough_regimes(data$change))
seconds <- cpu_seconds(
  fit <- sampling(model, data, init = list(start), chains = 1, seed = seed, refresh = 0,
                  warmup = warmup, iter = warmup + sweeps)
)

# Stan clocks its two phases itself.
phases <- get_elapsed_time(fit)
draws <- as.matrix(fit)
print_chain(
  c(by_rising_variance(draws), list(marginal_log_likelihood = draws[, "marginal_log_likelihood"])),
  seconds * phases[, "sample"] / sum(phases)
)
