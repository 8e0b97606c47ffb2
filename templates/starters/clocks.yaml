# A model with a repair time of any distribution. Try
#   symrel derive FILE --symbolic --general    closed forms for every distribution
#   symrel eval FILE availability --set "g=weibull(2, 3)"
#   symrel simulate FILE
title: A unit with a cold spare
parameters: {lambda: 0.05, d: 3}
clocks:
  # Or general, exp(rate), erlang(k, rate), gamma(shape, rate), uniform(a, b),
  # hyperexp(p, rate1, rate2), weibull(shape, scale), lognormal(m, sigma), rayleigh(sigma),
  # invgauss(mean, shape), lindley(theta), or a formula such as {hazard: 0.1 + t/5}.
  g: det(d)
initial: both
up: [both, one]
transitions:
  - both -> one: lambda
  - one -> both: g       # when the clock fires
  - one -> none: lambda  # the repair goes on, unless this is listed under `restart`
  - none -> one: g
claims:
  - label: availability for any repair time
    of: availability
    formula: 1/(g(lambda) + lambda*mean(g))  # g(x) is the Laplace-Stieltjes transform
