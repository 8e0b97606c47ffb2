"""Measures of the first passage into or out of a set of states, and of one stay in it."""

from symrel.measures.measure import Measure, Quantity

REACH = Measure(
    "reach", "first-passage probability", Quantity.REACHED, selector="states; states", is_probability=True
)

EARNED = Measure(
    "earned", "reward until the first failure", Quantity.EARNED, selector="name; states", takes_argument=False
)

TTF_VARIANCE = Measure(
    "ttf_variance",
    "variance of the time to failure",
    Quantity.TTF_VARIANCE,
    selector="states",
    optional_selector=True,
    takes_argument=False,
)

HAZARD = Measure("hazard", "hazard rate", Quantity.HAZARD, selector="states", optional_selector=True)

MEAN_UP_TIME = Measure(
    "mean_up_time", "mean up time", Quantity.UP_STAY, takes_argument=False, symbol=r"\mathrm{MUT}"
)

MEAN_DOWN_TIME = Measure(
    "mean_down_time", "mean down time", Quantity.DOWN_STAY, takes_argument=False, symbol=r"\mathrm{MDT}"
)
