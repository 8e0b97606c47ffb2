"""The expression graph that readers build, methods fill in and outputs print.

sympy is too slow to import and to build for results with 10^4 terms or named parts, and it
reorders terms, so results become sympy expressions only at the public API.

Nodes are interned: equal nodes are one object, so `is`, `==` and hashing cost nothing however
deep the graph. The classes build a node as it is given; the operators and the lower-case
functions also fold numbers and collect like terms, keeping the order of first appearance.

>>> Add(T, T) is 2 * T, T + T is 2 * T
(False, True)

Import nodes from here. They are defined in `arithmetic`, `calls` and `nodes`.
"""

from symrel.algebra.expr.arithmetic import (
    HALF,
    INF,
    MINUS_ONE,
    ONE,
    ZERO,
    Add,
    Expr,
    Infinity,
    Mul,
    Num,
    Operand,
    Pow,
    add,
    as_expr,
    factors_of,
    from_factors,
    from_terms,
    is_infinite,
    mul,
    power,
    small_factors,
    sqrt,
    terms_of,
    total,
)
from symrel.algebra.expr.calls import PI, Call, call, exp
from symrel.algebra.expr.nodes import (
    FREQUENCY,
    ROOT,
    SCRATCH,
    Bound,
    Cases,
    Curve,
    Decimal,
    Inverse,
    Label,
    Moment,
    Name,
    Part,
    Polynomial,
    Ref,
    RootSum,
    S,
    Sym,
    T,
    Terms,
    Transform,
    Z,
    named,
)

__all__ = [
    "FREQUENCY",
    "HALF",
    "INF",
    "MINUS_ONE",
    "ONE",
    "PI",
    "ROOT",
    "SCRATCH",
    "ZERO",
    "Add",
    "Bound",
    "Call",
    "Cases",
    "Curve",
    "Decimal",
    "Expr",
    "Infinity",
    "Inverse",
    "Label",
    "Moment",
    "Mul",
    "Name",
    "Num",
    "Operand",
    "Part",
    "Polynomial",
    "Pow",
    "Ref",
    "RootSum",
    "S",
    "Sym",
    "T",
    "Terms",
    "Transform",
    "Z",
    "add",
    "as_expr",
    "call",
    "exp",
    "factors_of",
    "from_factors",
    "from_terms",
    "is_infinite",
    "mul",
    "named",
    "power",
    "small_factors",
    "sqrt",
    "terms_of",
    "total",
]
