# A block diagram whose elements age. Try
#   symrel derive FILE "reliability(t)" mttf
#   symrel eval FILE mttf --set "life_pump=rayleigh(600)"
#   symrel simulate FILE mttf
title: Two of three pumps behind a valve
parameters: {eta: 800, a: 0.0001, b: 0.000001}
elements:
  pump:
    copies: 3
    life: weibull(2, eta)  # with `repair` and a law, a failed pump comes back as new
  valve:
    life:
      hazard: a + b*t  # or survival, cdf or density
structure: series(kofn(2, pump), valve)
measures: [reliability(t), mttf]
claims:
  - label: for any lifetimes
    of: reliability(t)
    formula: (3*survival(life_pump, t)^2 - 2*survival(life_pump, t)^3)*survival(life_valve, t)
