/** What R, Stan, JAGS and PyMC call options that have another name here. */
const RENAMED: Readonly<Record<string, readonly string[]>> = {
  draws: ["iter", "niter", "iterations", "samples", "numsamples", "itersampling", "mcmc"],
  warmup: ["burnin", "nburnin", "burn", "tune", "adapt", "nadapt", "numwarmup", "iterwarmup"],
  chains: ["nchains", "numchains"],
  threads: ["cores", "jobs", "parallel", "parallelchains"],
  out: ["output", "outputdir", "outdir", "dir"],
  overwrite: ["force"],
  bind: ["column", "col", "y"],
  from: ["start"],
  to: ["end"],
  horizon: ["nahead", "ahead", "steps"],
  delimiter: ["sep"],
  decimal: ["dec"],
  missing: ["na", "nastrings"],
  "drop-missing": ["narm", "naomit", "dropna"],
};

/** Our name for a foreign option, however its words are joined: `n.iter`, `n_iter` or `n-iter`. */
export function ownOptionFor(foreign: string): string | undefined {
  const plain = foreign.toLowerCase().replace(/[-_.]/g, "");
  return Object.keys(RENAMED).find((name) => RENAMED[name].includes(plain));
}
