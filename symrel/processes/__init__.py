"""Markov and Markov regenerative processes, solved once for every kind of model.

`process` has the description, and `rewards` is the way in: it picks the solver that suits a measure.

- `markov`: a Markov chain, where every clock is made of exponential stages.
- `renewal` and `stable_kernel`: the periods between regeneration points, for any clocks.
- `regenerative` and `supplementary`: the equations between those periods, solved as the papers do.
- `races`, `staging` and `racing/`: several clocks in a state, brought back to those cases.

A module whose name ends in `_steps` writes a method out for a reader. No result depends on it.
"""
