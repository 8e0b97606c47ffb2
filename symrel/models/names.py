"""The names that mean something in every model."""

VARIABLES = ("t", "s", "z")
FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "sinh", "cosh", "min", "max")
OPERATORS = {  # with the fewest and the most arguments
    "mean": (1, 1),
    "moment": (2, 2),
    "diff": (2, 9),
    "leading": (2, 99),
    "limit": (3, 3),
    "cases": (4, 4),
    "from": (1, 1),
    "Gamma": (1, 2),
    "erf": (1, 1),
    "erfc": (1, 1),
    "upper_gamma": (2, 2),
    "cdf": (2, 2),
    "survival": (2, 2),
    "pdf": (2, 2),
    "impulse": (1, 1),
    "integral": (4, 4),
    "stieltjes": (5, 5),
    "factorial": (1, 1),
    "binomial": (2, 2),
    "sum_over": (4, 4),
    "product_over": (4, 4),
}
REPEATED = ("sum_over", "product_over")  # of an index, its first and last value, and a formula
INTEGRALS = ("integral", "stieltjes")  # their last arguments are a variable and its two ends
CURVES = ("cdf", "survival", "pdf")  # of a clock and a time
CONSTANTS = ("pi",)
MOVING = ("diff", "leading", "limit")  # they vary a parameter or a variable
METHODS = ("supplementary", "regenerative")

# The names that a model may not declare. The list is closed, or older files would stop opening:
# a model's own name goes before any other measure, operator or law.
RESERVED = frozenset(
    """
    t s z inf exp log sqrt sin cos sinh cosh min max
    probability availability unavailability reliability mttf mean_availability failure_frequency failures
    reward accumulated jump sojourn level performance deficiency throughput mean_level density empty full
    """.split()
)
