// W1 with the path summed out. The filter is unrolled, since small vectors are dear in Stan.
data {
  int N;
  vector[N] change;
  vector[N] level;
}
transformed data {
  // A squared residual is a weighted sum of these, so one product gives a regime's log densities.
  matrix[N, 6] moments;
  moments[:, 1] = square(change);
  moments[:, 2] = change;
  moments[:, 3] = change .* level;
  moments[:, 4] = rep_vector(1, N);
  moments[:, 5] = level;
  moments[:, 6] = square(level);
}
parameters {
  // Rescaled so that the warm-up begins with posterior spreads of like size.
  vector<multiplier=0.05>[3] a;
  vector<multiplier=0.01>[3] b;
  vector<lower=0>[3] v;
  simplex[3] P[3];
}
transformed parameters {
  real marginal_log_likelihood = -0.5 * N * log(2 * pi());
  {
    vector[N] density[3];
    real p11 = P[1, 1]; real p12 = P[1, 2]; real p13 = P[1, 3];
    real p21 = P[2, 1]; real p22 = P[2, 2]; real p23 = P[2, 3];
    real p31 = P[3, 1]; real p32 = P[3, 2]; real p33 = P[3, 3];
    real next1 = 1.0 / 3; real next2 = 1.0 / 3; real next3 = 1.0 / 3;
    for (k in 1:3) {
      vector[6] weights = [-0.5, a[k], b[k], -0.5 * a[k]^2, -a[k] * b[k], -0.5 * b[k]^2]' / v[k];
      weights[4] -= 0.5 * log(v[k]);
      density[k] = exp(moments * weights);
    }
    for (n in 1:N) {
      real now1 = next1 * density[1, n];
      real now2 = next2 * density[2, n];
      real now3 = next3 * density[3, n];
      if (n % 10 == 0 || n == N) {
        real total = now1 + now2 + now3;
        marginal_log_likelihood += log(total);
        now1 /= total; now2 /= total; now3 /= total;
      }
      next1 = fma(now1, p11, fma(now2, p21, now3 * p31));
      next2 = fma(now1, p12, fma(now2, p22, now3 * p32));
      next3 = fma(now1, p13, fma(now2, p23, now3 * p33));
    }
  }
}
model {
  v ~ inv_gamma(2, 0.5);
  a ~ normal(0, 5);
  b ~ normal(0, 1);
  target += marginal_log_likelihood;
}
