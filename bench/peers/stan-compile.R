# Rscript stan-compile.R MODEL.rds: compiles W1 into that file and prints the CPU seconds it took.
source("protocol.R")
library(rstan)

# Debian's BH package is empty and leaves Boost to the system's headers.
boost <- if (nzchar(system.file("include", package = "BH"))) NULL else "/usr/include"
seconds <- cpu_seconds(model <- stan_model("w1.stan", boost_lib = boost, auto_write = FALSE))
saveRDS(model, arguments[1])
cat(sprintf("\n%f\n", seconds))
