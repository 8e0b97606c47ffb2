"""The formulas of a model that may hold t: its rates, and the laws that it defines."""

from symrel.algebra.expr.graph import Ref, T
from symrel.evaluation.arguments import Local
from symrel.evaluation.resolver import Interpreter, Resolver
from symrel.evaluation.result import Result


class WithTime(Interpreter):
    """It takes t, and refuses all else that is no constant."""

    def name(self, resolver: Resolver, ref: Ref, local: Local) -> Result:
        return Result(T) if ref is Ref("t") else super().name(resolver, ref, local)
