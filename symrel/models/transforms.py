"""The functions that stand in results for a law's transform, and so may stand in a claim."""

from symrel.laws import LAWS
from symrel.laws.law import Law


def law_of_transform(name: str) -> type[Law] | None:
    return next((law for law in LAWS if law.transform_function == name), None)
