"""Processes in which several clocks that are not made of stages run at once.

A *period* starts at a moment when the age of every running clock is known, and no clock starts within it.
Then the time since its start is the only age that matters, and the process is Markov regenerative.

- `timeline`: what can happen in one period, and in which order.
- `ties`: fixed times that are due at one instant.
- `blocks`: periods of a fixed length within which other clocks do start, as in block replacement.
- `unfolding`: all periods together, as a process whose graph has only what can happen.
- `densities`: the chances within a period, as functions of time.
- `kernel`: their integrals, which the solvers for one clock then take.
- `cycles`: the function of time that a process settles into, if it keeps to a schedule.
- `in_time`: closed forms in time, where no period can recur. This serves a single clock too.
"""
