import pytest

import symrel
from symrel.crosscheck.opinion import EFFORTS
from symrel.evaluation.settings import Settings
from symrel.loading.arguments import read_measure
from symrel.study.second_route import SecondRoute
from symrel.study.study import Study


@pytest.fixture
def route_to():
    """The second route of a model, and a formula as it is read."""

    def opened(keys, text):
        document = symrel.Model(keys)._document
        return SecondRoute(Study(document, Settings())), read_measure(text, document)

    return opened


@pytest.fixture
def plain(route_to):
    def value(keys, text):
        route, formula = route_to(keys, text)
        return route.mp.nstr(route.values(EFFORTS[0]).number(formula.expr), 20)

    return value
