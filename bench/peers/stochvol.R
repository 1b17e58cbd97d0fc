source("protocol.R")

y <- read_series()$y
priors <- stochvol::specify_priors(
  mu = stochvol::sv_normal(mean = 0, sd = 10),
  phi = stochvol::sv_beta(20, 1.5),
  sigma2 = stochvol::sv_gamma(shape = 0.5, rate = 0.5),
  latent0_variance = "stationary"
)
seconds <- cpu_seconds(
  fit <- stochvol::svsample(y, draws = sweeps, burnin = warmup, priorspec = priors,
                            keeptime = "last", quiet = TRUE)
)

parameters <- as.data.frame(as.matrix(fit$para))
print_chain(c(parameters[c("mu", "phi", "sigma")], list(last_h = as.vector(as.matrix(fit$latent)))),
            seconds * sweeps / (warmup + sweeps))
