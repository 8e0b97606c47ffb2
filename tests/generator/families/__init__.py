"""Families of models, by kind. Each is a function that draws a model and one fact about it."""

from collections.abc import Callable
from random import Random

from generator.facts import Fact
from generator.families import ageing, chains, clocks, equations, lines, races, systems

FAMILIES: dict[str, list[Callable[[Random], Fact]]] = {
    "chains": [chains.unit, chains.birth_and_death, chains.triangle, chains.two_stages, chains.coverage],
    "clocks": [clocks.cold_standby, clocks.alternating, clocks.proof_test, clocks.delayed_failure],
    "races": [races.age_replacement, races.general_standby, races.two_tests, races.first_passage],
    "ageing": [ageing.voting, ageing.linear_hazard, ageing.common_ageing],
    "systems": [systems.repairable, systems.unrepaired, systems.with_levels],
    "lines": [lines.identical_devices, lines.equal_capacities],
    "equations": [equations.unit, equations.second_order, equations.inflow],
}
