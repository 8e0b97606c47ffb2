"""Certified solutions of p' = p M(u), for `varying_ode`.

- `equations`: the weights of M, in plain or in logarithmic time, and their smooth pieces.
- `chebyshev`: polynomials that stand for the weights on one step.
- `galerkin`: one step, with a bound of its error.
- `trajectory`: the steps one after another.
- `tail`: what a total can still gain after some time.
"""
