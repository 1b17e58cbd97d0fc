const normal = (name) => `${name} ~ Normal(0, sd: 1)`;
const named = (names) =>
  `ROWS; ${names.map(normal).join(";")}; y[t] ~ Normal(${names.join(" + ")}, sd: 1)`;
const HDP = `ROWS; const K = 3; index k in 1..K; g ~ Stick(2) over k; mu[k] ~ Normal(0, sd: 1)
  c ~ Gamma(shape: 2, rate: 1); rho ~ Beta(2, 2); P[k] ~ DP(c * ((1 - rho) * g + rho * onehot(k)))
  s[t] ~ Categorical(P[s[t-1]]); y[t] ~ Normal(mu[s[t]], sd: 1)`;
const SWITCHING = `ROWS; const K = 2; index k in 1..K; P[k] ~ Dirichlet(1) over k
  s[t] ~ Categorical(P[s[t-1]]); mu[k] ~ Normal(0, sd: 1); y[t] ~ Normal(mu[s[t]], sd: 1)`;
const BREAKS = `ROWS; const K = 3; index r in 1..K; p[r] ~ Beta(1, 4); mu[r] ~ Normal(0, sd: 1)
  s[t] ~ Breaks(p[s[t-1]]) over r; y[t] ~ Normal(mu[s[t]], sd: 1)`;

/** Names that JavaScript, the runtime or the generated code have a use for. */
export const AWKWARD_NAMES = {
  "JavaScript's words": named(
    "class constructor __proto__ Math toString arguments this NaN Object length".split(" "),
  ),
  "the sampler's words": named("value data store random sweep prior Store row i mean".split(" ")),
  "other scripts": named(["σ", "σ²", "σ2", "σ₂", "é", "平均", "ש", "_", "__"]),
  "awkward indices, data and labels": `index new in rows; index __proto__ in 1..2
    data constructor[new]; value[__proto__] ~ Dirichlet(1) over __proto__
    previous[new] ~ Categorical(value[previous[new-1]]); Math[__proto__] ~ Normal(0, sd: 1)
    constructor[new] ~ Normal(Math[previous[new]], sd: 1); hasOwnProperty = max(Math)`,
  "an awkward constant and series": `const __proto__ = 2; index t in rows; data toString[t]
    valueOf[before] = 0; valueOf[t] = valueOf[t-1] / __proto__ + exp; exp ~ Normal(0, sd: 1)
    toString[t] ~ Normal(valueOf[t], sd: exp(exp))`,
};

/** Valid models off the beaten track, with any values to `--set`. */
export const UNUSUAL_MODELS: Record<string, string | [string, Record<string, number>]> = {
  ...AWKWARD_NAMES,
  "one state": [SWITCHING, { K: 1 }],
  "a weak limit": HDP,
  "a weak limit of one": [HDP, { K: 1 }],
  "no limit": [HDP, { K: Infinity }],
  "finite breaks": BREAKS,
  "no break": [BREAKS, { K: 1 }],
  "unbounded breaks": [BREAKS, { K: Infinity }],
  "several sequences": SWITCHING.replace("ROWS", "index t in rows by id; data y[t]"),
  "sequences with lags and a latent path": `index t in rows by id; data y[t]; a ~ Uniform(-1, 1)
    h[first] ~ Normal(0, sd: 1); h[t] ~ Normal(a * h[t-1], sd: 1)
    y[t] ~ Normal(a * y[t-1] + h[t], sd: 1)`,
  "ordered means": `${SWITCHING}; require mu[1] < mu[2]`,
  "a requirement on each of unboundedly many": [`${HDP}; require mu[k] > -1`, { K: Infinity }],
  "continuous priors": `ROWS; a ~ StudentT(0, df: 3, scale: 1); b ~ Cauchy(0, scale: 1)
    c ~ Laplace(0, scale: 1); d ~ LogNormal(0, sd: 1); e ~ LogNormal(0, var: 1)
    f ~ Gamma(shape: 2, scale: 1); g ~ Exponential(mean: 2); h ~ Uniform(0, g); i ~ Flat() in (0, 1)
    y[t] ~ StudentT(a + b + c, df: 2 + d + e, scale: f + h + i)`,
  "discrete priors": `ROWS; a ~ Bernoulli(0.3); b ~ Binomial(4, 0.5); c ~ Poisson(2)
    d ~ NegativeBinomial(2, size: 3); e ~ DiscreteUniform(-1, 3); f ~ Categorical([0.2, 0.8])
    g ~ Poisson(3) in (1, 4); y[t] ~ Normal(a + b + c - d + e - f - g, sd: 3)`,
  counts: `index t in rows; data n[t]: int; data d[t]: int; p ~ Beta(1, 1); N ~ Poisson(12)
    n[t] ~ Binomial(N, p); d[t] ~ Bernoulli(if n[t] > 2 then p else 1 - p)`,
  "a change at a drawn row": `ROWS; FINITE; when ~ DiscreteUniform(1, 12); mu[k] ~ Normal(0, sd: 1)
    y[t] ~ Normal(mu[if t < when then 1 else 2], sd: 1)`,
  "elementary functions": `ROWS; a ~ Beta(2, 2); y[t] ~ Normal(exp(a) + log(a) + log1p(a) + expm1(a) + sqrt(a) + abs(a) + pow(a, 2) + floor(a) + ceil(a) + round(a) + sin(a) + cos(a) + tan(a) + tanh(a) + lgamma(a) + logit(a) + logistic(a) + Phi(a) + probit(a) - a^2^-1 + pi, sd: 9)`,
  "vector functions": `ROWS; index j in 1..3; b[j] ~ Normal(0, sd: 1); z ~ Categorical(softmax(b))
    w = cumsum(normalize(exp(b))); u = [b[j]^2 for j]; o = outer(b, u); l = sd(b) + var(b) + mean(b)
    y[t] ~ Normal(dot(onehot(z), b) + prod(b) + min(b) + max(b[1], 0) + size(b) + w[2], sd: 1)`,
  "matrix functions": `ROWS; S ~ InverseWishart(df: 5, scale: [[2, 1], [1, 2]]); L = chol(S)
    Q = inverse(S); d = diag(S); T = dot(L, transpose(L)); b ~ Normal(0, cov: diag(d))
    y[t] ~ Normal(b[1] + Q[1][2], var: det(S) + trace(S))`,
  "summaries of data": `ROWS; data x[t]; a ~ Normal(median(y), sd: quantile(y, 0.9) - min(y))
    b ~ Normal(0, var: var(y) / max(x)); y[t] ~ Normal(a + b * (x[t] - mean(x)) / sd(x), sd: 1)`,
  "vector data": `index t in rows; data v[t]: vector; m ~ Normal(mean(v), cov: cov(v))
    Q ~ Wishart(df: size(v) + 1, scale: identity(size(v))); v[t] ~ Normal(m, precision: Q)`,
  "a vector autoregression": `index t in rows; data v[t]: vector; index i, j in 1..size(v)
    A[i, j] ~ Normal(0, sd: 0.3); s[i] ~ Exponential(rate: 1); v[t] ~ Normal(dot(A, v[t-1]), sd: s)`,
  "matrix data": `index t in rows; data S[t]: matrix; nu ~ Exponential(mean: 9) in (3, inf)
    V ~ InverseWishart(df: 5, scale: identity(size(S))); S[t] ~ Wishart(df: nu, scale: V / nu)`,
  "a chain of observed labels": `index t in rows; data c[t]: category; index v in levels(c)
    P[v] ~ Dirichlet(1) over v; c[t] ~ Categorical(P[c[t-1]])`,
  "a category as covariate": `ROWS; data c[t]: category; index v in levels(c); a[v] ~ Normal(0, sd: 1)
    y[t] ~ Normal(a[c[t]], sd: if c[t] == "a" or not t > 3 then 1 else 2)`,
  "a sum over lags": `ROWS; index j in 1..3; phi[j] ~ Normal(0, sd: 0.2); y[before] = 0
    y[t] ~ Normal(sum(phi[j] * y[t-j] for j), sd: 1); rss = sum((y[t] - phi[1])^2 for t)`,
  overrides: `ROWS; CHAIN; P[1] ~ Dirichlet([9, 1]); mu[1] = 0; mu[2] ~ Normal(2, sd: 1); s[first] = 1
    y[first] ~ Normal(0, sd: 3); y[t] ~ Normal(mu[s[t]] + y[t-1] / 2, sd: 1); end = s[last]`,
  "a transition matrix by hand": `ROWS; p ~ Beta(8, 2); q ~ Beta(8, 2); P = [[p, 1 - p], [1 - q, q]]
    s[t] ~ Categorical(P[s[t-1]]); y[t] ~ Normal([-1, 1][s[t]], sd: 1)`,
  "lagged states": `ROWS; CHAIN; mu[k] ~ Normal(0, sd: 1); a ~ Normal(0, sd: 0.3); s[before] = 1
    y[t] ~ Normal(mu[s[t]] + a * (y[t-1] - mu[s[t-1]]), sd: 1)`,
  "a chain of zeros and ones": `ROWS; p ~ Beta(2, 2); s[first] ~ Bernoulli(0.5)
    s[t] ~ Bernoulli(if s[t-1] == 1 then p else 0.1); y[t] ~ Normal(2 * s[t], sd: 1)`,
  "a drawn presample": `ROWS; h[before] ~ Normal(0, sd: 1); h[t] ~ Normal(h[t-1] - h[t-2] / 2, sd: 1)
    y[t] ~ Laplace(h[t], scale: 1) rounded 0.1`,
  "drawn values before the data": `ROWS; a ~ Uniform(-1, 1); y[before] ~ Normal(0, sd: 2)
    y[t] ~ Normal(a * y[t-1] + y[t-2] / 4, sd: 1) rounded 0.1`,
  "a walk along an index": `ROWS; index k in 1..3; w ~ Dirichlet(1) over k; z[t] ~ Categorical(w)
    mu[1] ~ Normal(0, sd: 1); mu[k] ~ Normal(mu[k-1], sd: 1) in (mu[k-1], inf)
    y[t] ~ Normal(mu[z[t]], sd: 1) in (-9, inf)`,
  "a mixture of a category": `index t in rows; UNBOUNDED; data c[t]: category; index v in levels(c)
    g ~ Stick(1) over k; E[k] ~ Dirichlet(0.5) over v; z[t] ~ Categorical(g); c[t] ~ Categorical(E[z[t]])`,
  "no data": "a ~ Normal(0, sd: 1); b ~ Normal([a, 1], sd: [1, 2]); c = b * a",
  "no parameter": "ROWS; y[t] ~ Normal(0, sd: 1)",
};

/** Their prior draws overflow or do not exist, so they are only fitted. */
export const VAGUE_MODELS = {
  "a vague regression": `ROWS; data x[t]; a ~ Flat(); b ~ Normal(0, sd: 1e6)
    v ~ InverseGamma(shape: 0.001, scale: 0.001); y[t] ~ Normal(a + b * x[t], var: v)`,
  "a flat scale": "ROWS; a ~ Flat(); s ~ Flat() in (0, inf); y[t] ~ Laplace(a, scale: s)",
  "vague regimes": `ROWS; CHAIN; mu[k] ~ Normal(0, sd: 1e6)
    v[k] ~ InverseGamma(shape: 0.001, scale: 0.001); y[t] ~ Normal(mu[s[t]], var: v[s[t]])`,
  "vague clusters": `ROWS; UNBOUNDED; a ~ Gamma(shape: 0.001, rate: 0.001); g ~ Stick(a)
    z[t] ~ Categorical(g); mu[k] ~ Normal(0, sd: 1e6); tau[k] ~ Gamma(shape: 0.001, rate: 0.001)
    y[t] ~ Normal(mu[z[t]], precision: tau[z[t]])`,
  "a vague log link": `index t in rows; data n[t]: int; data x[t]; a ~ Normal(0, sd: 1e6)
    b ~ Flat(); n[t] ~ Poisson(exp(a + b * x[t]))`,
  "vague volatility": `ROWS; m ~ Normal(0, sd: 1e6); v ~ InverseGamma(shape: 0.001, scale: 0.001)
    h[first] ~ Normal(m, var: v); h[t] ~ Normal(h[t-1], var: v); y[t] ~ Normal(0, var: exp(h[t]))`,
};
