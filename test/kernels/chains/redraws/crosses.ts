const PANEL = `index i in 1..size(x)
data x[t]: vector`;
const REDRAWN = "z[t, i] ~ Categorical((1 - r[t]) * onehot(z[t-1, i]) + r[t] * w[t])";
const HIERARCHY = `alpha0 ~ Gamma(shape: 4, rate: 2)
alpha ~ Gamma(shape: 6, rate: 2)
omega ~ Stick(alpha0) over k
w[t] ~ DP(alpha * omega)`;

/** Models that cross the rules `redraws` and `leave-one-out` with others, and what each must plan. */
export const CROSSES: Record<string, { text: string; plan: RegExp }> = {
  "the bundled model under tighter priors": {
    plan: /one chain at a time, with w and theta integrated out/,
    text: `index t in rows
      index k in 1..
      ${PANEL}
      ${HIERARCHY}
      log_r[t] ~ Uniform(-3, 0)
      r[t] = exp(log_r[t])
      z[first, i] ~ Categorical(w[first])
      ${REDRAWN}
      b ~ Gamma(shape: 20, rate: 4)
      freq[t] ~ Beta(b, b)
      mass[t] ~ Gamma(shape: 20, rate: 4)
      theta[t, k] ~ Beta(mass[t] * freq[t], mass[t] * (1 - freq[t]))
      x[t, i] ~ Bernoulli(theta[t, z[t, i]])`,
  },
  "several sequences of rounded data, a default start, and a concentration that is read elsewhere":
    {
      plan: /one chain at a time, with w and v integrated out/,
      text: `index t in rows by region
      index k in 1..
      ${PANEL}
      data y[t]
      ${HIERARCHY}
      r[t] ~ Beta(2, 3)
      ${REDRAWN}
      v[t, k] ~ InverseGamma(shape: 4, scale: alpha)
      x[t, i] ~ Normal(0, var: v[t, z[t, i]])
      y[t] ~ Normal(alpha, sd: 1) rounded 0.5`,
    },
  "a beam, since the means are shared by the rows, with Student's t and stays by label": {
    plan: /beam sampling of the redraws/,
    text: `index t in rows
      index k in 1..
      ${PANEL}
      ${HIERARCHY}
      p[k] ~ Beta(3, 2)
      z[t, i] ~ Categorical(p[z[t-1, i]] * onehot(z[t-1, i]) + (1 - p[z[t-1, i]]) * w[t])
      mu[k] ~ Normal(0, sd: 2)
      x[t, i] ~ StudentT(mu[z[t, i]], df: 5, scale: 1)`,
  },
  "a single finite chain with an order, rounded data and a second chain": {
    plan: /s: forward filtering and backward sampling in time linear/,
    text: `index t in rows
      index k in 1..3
      index j in 1..2
      data y[t]
      r ~ Beta(2, 2)
      g ~ Dirichlet(2) over k
      s[first] ~ Categorical(g)
      s[t] ~ Categorical(r * g + (1 - r) * onehot(s[t-1]))
      P[j] ~ Dirichlet(2) over j
      u[t] ~ Categorical(P[u[t-1]])
      mu[k] ~ Normal(0, sd: 2)
      require mu[1] < mu[2] and mu[2] < mu[3]
      v[j] ~ InverseGamma(shape: 4, scale: 3)
      y[t] ~ Normal(mu[s[t]] + r, var: v[u[t]]) rounded 0.5`,
  },
  "a finite panel with one child collapsed and one not, lagged data and a covariate": {
    plan: /with w and rate integrated out/,
    text: `index t in rows
      index k in 1..3
      ${PANEL}
      data n[t]: vector
      data gap[t]
      w[t] ~ Dirichlet(1) over k
      rho ~ Gamma(shape: 3, rate: 3)
      r[t] = 1 - exp(-rho * abs(gap[t]))
      ${REDRAWN}
      shape ~ Gamma(shape: 6, rate: 2)
      rate[t, k] ~ Gamma(shape: shape, rate: 1)
      n[t, i] ~ Poisson(rate[t, z[t, i]])
      mu[k] ~ Normal(0, sd: 1)
      x[t, i] ~ Normal(mu[z[t, i]] + 0.3 * x[t-1, i], sd: 1)`,
  },
  "one unbounded chain, redrawn from the Stick itself, with a requirement on its concentration": {
    plan: /s: forward filtering .* untruncated, with p integrated out/,
    text: `index t in rows
      index k in 1..
      data n[t]: int
      eta ~ Gamma(shape: 4, rate: 2)
      r ~ Beta(2, 2)
      require r < eta
      g ~ Stick(eta) over k
      s[t] ~ Categorical((1 - r) * onehot(s[t-1]) + r * g)
      p[t, k] ~ Beta(1 + eta, 2)
      n[t] ~ Binomial(4, p[t, s[t]])`,
  },
};
