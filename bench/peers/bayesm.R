source("protocol.R")

y <- as.matrix(read_series())

# bayesm always draws its hyperparameters from grids. A narrow grid of two points holds one still.
pinned <- function(value) value * c(1, 1.0001)
# It takes the range of alpha as numbers of clusters, and that of nu as log(nu - dimension + 1).
clusters_for <- function(alpha) {
  gap <- function(clusters) digamma(clusters) - log(alpha * (log(nrow(y)) - digamma(1)))
  uniroot(gap, c(1, nrow(y)), tol = 1e-10)$root
}
clusters <- pinned(clusters_for(alpha = 1))
prior <- list(
  Prioralpha = list(Istarmin = clusters[1], Istarmax = clusters[2], power = 0.8),
  lambda_hyper = list(alim = pinned(0.1), nulim = pinned(log(4 - ncol(y) + 1)), vlim = pinned(0.1))
)
settings <- list(R = warmup + sweeps, nprint = 0, gridsize = 2, SCALE = FALSE)
seconds <- cpu_seconds(fit <- bayesm::rDPGibbs(prior, list(y = y), settings))

kept <- warmup + seq_len(sweeps)
stopifnot(abs(fit$alphadraw[kept] - 1) < 0.01, abs(fit$nudraw[kept] - 4) < 0.01)
sizes <- lapply(kept, function(sweep) tabulate(fit$nmix$zdraw[sweep, ]))
print_chain(
  list(occupied = sapply(sizes, function(size) sum(size > 0)),
       largest_share = sapply(sizes, max) / nrow(y)),
  seconds * sweeps / (warmup + sweeps)
)
