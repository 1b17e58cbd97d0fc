# Writes posterior-reference.json: fixed draws, and what R's posterior package makes of them.
# Run from this folder with `Rscript posterior-reference.R`.
suppressMessages(library(posterior))
set.seed(1)
ar <- function(n, chains, phi) {
  replicate(chains, as.numeric(stats::filter(rnorm(n), phi, method = "recursive")))
}
cases <- list(
  "independent draws" = ar(60, 4, 0),
  "an odd length" = ar(101, 3, 0.6),
  "slow chains" = ar(400, 2, 0.99),
  "antithetic chains" = ar(100, 4, -0.6),
  "chains so antithetic that the size is capped" = ar(100, 2, -0.98),
  "many ties" = round(ar(120, 4, 0.5)),
  "two values" = (ar(80, 4, 0.3) > 0.8) + 0,
  "chains in different places" = sweep(ar(160, 3, 0.2), 2, c(0, 0, 3), "+"),
  "chains of different spread" = sweep(ar(80, 2, 0), 2, c(1, 8), "*"),
  "heavy tails" = matrix(rcauchy(200), 100),
  "one chain" = ar(151, 1, 0.4),
  "seven draws" = ar(7, 4, 0),
  "thirteen draws" = ar(13, 4, 0.5),
  "a constant" = matrix(0.1, 10, 2)
)
number <- function(x) ifelse(is.finite(x), sprintf("%.15g", x), "null")
entries <- vapply(names(cases), function(name) {
  x <- round(cases[[name]], 3)
  chains <- apply(x, 2, function(chain) paste0("[", paste(number(chain), collapse = ","), "]"))
  expected <- suppressWarnings(c(
    rhat = rhat(x), essBulk = ess_bulk(x), essTail = ess_tail(x), mcse = mcse_mean(x),
    mean = mean(x), sd = sd(x), q05 = unname(quantile(x, 0.05)), q50 = median(x),
    q95 = unname(quantile(x, 0.95))
  ))
  sprintf(
    '{"name":"%s","expected":{%s},"draws":"[%s]"}', name,
    paste0('"', names(expected), '":', number(expected), collapse = ","),
    paste(chains, collapse = ",")
  )
}, "")
writeLines(c("[", paste(entries, collapse = ",\n"), "]"), "posterior-reference.json")
