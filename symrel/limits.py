"""The stated limits on input. docs/limits.md lists them."""

FILE_BYTES = 20_000_000
NESTING = 100
YAML_NODES = 2_000_000
EXPONENT = 10_000
NUMBER_DIGITS = 100_000
STATES = 100_000
COPIES = 1_000
LEVELS = 100_000
PERIODS = 5_000  # between the moments at which fixed times fire, until their ages repeat
PHASES = 1_000
DIGITS = 10_000
POINTS = 100_000
REPETITIONS = 20_000  # terms of the sums and products in one formula
STACK_FRAMES = 6_000  # of the interpreter; a printer needs about 30 for each level of nesting
