"""Measures of the states and the rewards that a model names."""

from symrel.measures.measure import Measure, Quantity

PROBABILITY = Measure("probability", "probability", Quantity.SELECTED, selector="states", is_probability=True)

REWARD = Measure("reward", "reward rate", Quantity.REWARD, selector="name")

ACCUMULATED = Measure("accumulated", "accumulated reward", Quantity.REWARD, selector="name", rate=REWARD)

JUMP = Measure("jump", "transition probability", Quantity.JUMP, selector="a, ..., b", is_probability=True)

JUMP_TIME = Measure(
    "jump_time",
    "contribution to the mean sojourn time",
    Quantity.JUMP_TIME,
    selector="a, ..., b",
    takes_argument=False,
)

SOJOURN = Measure("sojourn", "mean sojourn time", Quantity.SOJOURN, selector="state", takes_argument=False)
