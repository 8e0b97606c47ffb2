title: Age replacement
# A unit is replaced when it fails, or at the age T if it lasts so long. The values are ours.
parameters: {eta: 1000, T: 400, d_f: 24, d_p: 4, c_f: 10, c_p: 1}
meanings:
  eta: scale of the life
  T: age at which a working unit is replaced
  d_f: time to replace a failed unit
  d_p: time to replace a working unit
  c_f: cost of a failure
  c_p: cost of a planned replacement
  f: life of a unit
clocks: {f: "weibull(2, eta)", due: det(T), mend: det(d_f), swap: det(d_p)}
initial: working
up: [working]
transitions:
  - working -> failed: f
  - working -> serviced: due
  - failed -> working: mend
  - serviced -> working: swap
rewards:
  cost: {working -> failed: c_f, working -> serviced: c_p}
define:
  M: integral(survival(f, x), x, 0, T)
  cost_rate: reward[cost]/availability  # per hour of work
measures: [availability, cost_rate, "mttf[working, serviced]"]
claims:
  - label: cost per hour of work
    of: cost_rate
    formula: $\frac{c_f F(T) + c_p \bar F(T)}{\int_0^T \bar F(x)\,dx}$
    expect: proved
  - label: availability
    of: availability
    formula: M/(M + d_f*cdf(f, T) + d_p*survival(f, T))
    expect: proved
  - label: the mean cycle by its density
    of: mean_up_time
    formula: $\int_0^T x\,dF(x) + T \bar F(T)$
    expect: proved
  - label: the same without the units that last
    of: mean_up_time
    formula: $\int_0^T x\,dF(x)$
    expect: refuted
  - label: time to a failure in service
    of: mttf[working, serviced]
    formula: (M + d_p*survival(f, T))/cdf(f, T)
    expect: proved
  - label: a Weibull life of shape 2
    of: mean_up_time
    formula: eta*sqrt(pi)/2*erf(T/eta)
    expect: proved
  - label: no replacement
    of: limit(cost_rate, T, inf)
    formula: c_f/(eta*Gamma(3/2))
    expect: proved
