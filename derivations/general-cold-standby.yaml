title: Two units in cold standby, with any life and any repair time
# Both clocks start in `repairing`. Whichever fires first, the other goes on. The values are ours.
parameters: {eta: 100, d: 20}
meanings:
  eta: scale of the life
  d: scale of the repair time
  f: life of the working unit
  g: repair time
clocks: {f: "weibull(2, eta)", g: "weibull(2, d)"}
initial: spare
up: [spare, repairing]
transitions:
  - spare -> repairing: f
  - repairing -> spare: g
  - repairing -> down: f
  - down -> repairing: g
define:
  q: integral(cdf(f, x)*pdf(g, x), x, 0, inf)       # the chance that a repair ends too late
  cycle: integral(1 - cdf(f, x)*cdf(g, x), x, 0, inf)  # the mean of the longer of the two times
measures: [mttf, availability]
claims:
  - {label: MTTF, of: mttf, formula: mean(f)*(1 + 1/q), expect: proved}
  - label: the chance of a repair in time
    of: jump[repairing, spare]
    formula: $\int_0^\infty G(x)\,dF(x)$
    expect: proved
  - {label: availability, of: availability, formula: mean(f)/cycle, expect: proved}
  - {label: mean up time, of: mean_up_time, formula: mean(f)/q, expect: proved}
  - {label: a whole repair as the down time, of: mean_down_time, formula: mean(g), expect: refuted}
  - {label: the Markov MTTF with the means put in, of: mttf, formula: 2*mean(f) + mean(f)^2/mean(g), expect: refuted}
  - {label: Weibull times of one shape, of: mttf, formula: eta*Gamma(3/2)*(2 + eta^2/d^2), expect: proved}
