# What the two drivers of W1 share.
switching_data <- function() {
  y <- read_series()$y
  list(N = length(y) - 1, change = diff(y), level = head(y, -1))
}

# A head start for the peers: calm, middling and wild weeks by the size of nearby changes.
rough_regimes <- function(change) {
  turbulence <- runmed(abs(change), 15) + runif(length(change), 0, 1e-9)
  findInterval(turbulence, quantile(turbulence, c(0.5, 0.85))) + 1
}

rough_start <- function(change, regimes) {
  moves <- unclass(table(head(regimes, -1), regimes[-1])) + 1
  list(a = numeric(3), b = numeric(3), v = as.vector(tapply(change^2, regimes, mean)) + 1e-3,
       P = unname(moves / rowSums(moves)))
}

# `draws` has columns such as a[2] and P[1,3]. Each row is renumbered by rising variance.
by_rising_variance <- function(draws) {
  ranked <- t(apply(draws[, sprintf("v[%d]", 1:3)], 1, order))
  pick <- function(columns) draws[cbind(seq_len(nrow(draws)), match(columns, colnames(draws)))]
  sorted <- list()
  for (j in 1:3) {
    for (name in c("v", "a", "b")) {
      sorted[[sprintf("%s[%d]", name, j)]] <- pick(sprintf("%s[%d]", name, ranked[, j]))
    }
    for (k in 1:3) {
      sorted[[sprintf("P[%d,%d]", j, k)]] <- pick(sprintf("P[%d,%d]", ranked[, j], ranked[, k]))
    }
  }
  sorted
}
