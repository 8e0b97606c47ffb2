"""The measures that can be asked for. Each is one `Measure`, with one line in `MEASURES`."""

from symrel.measures import buffers, dependability, levels, passage, states
from symrel.measures.measure import Measure

MEASURES: dict[str, Measure] = {
    measure.name: measure
    for measure in (
        states.PROBABILITY,
        dependability.AVAILABILITY,
        dependability.UNAVAILABILITY,
        dependability.RELIABILITY,
        dependability.MTTF,
        dependability.MEAN_AVAILABILITY,
        dependability.FAILURE_FREQUENCY,
        dependability.FAILURES,
        states.REWARD,
        states.ACCUMULATED,
        states.JUMP,
        states.JUMP_TIME,
        states.SOJOURN,
        passage.REACH,
        passage.EARNED,
        passage.TTF_VARIANCE,
        passage.HAZARD,
        passage.MEAN_UP_TIME,
        passage.MEAN_DOWN_TIME,
        levels.LEVEL,
        levels.PERFORMANCE,
        levels.DEFICIENCY,
        buffers.THROUGHPUT,
        buffers.MEAN_LEVEL,
        buffers.DENSITY,
        buffers.EMPTY,
        buffers.FULL,
    )
}
