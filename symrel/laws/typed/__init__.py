"""Laws that a model file defines by a formula in t. Each way to do so is one class in `FORMS`."""

from symrel.laws.typed.by_density import ByDensity
from symrel.laws.typed.by_hazard import ByHazard
from symrel.laws.typed.by_survival import ByCdf, BySurvival
from symrel.laws.typed.law import TypedLaw

FORMS: dict[str, type[TypedLaw]] = {form.name: form for form in (ByHazard, BySurvival, ByCdf, ByDensity)}
