"""From an exact expression to one that double precision can run."""

from collections.abc import Sequence

from symrel.algebra.exact.closed_forms import closed_form, has_closed_form
from symrel.algebra.expr.functions import FUNCTIONS, is_transform
from symrel.algebra.expr.graph import (
    INF,
    MINUS_ONE,
    ONE,
    ZERO,
    Add,
    Call,
    Curve,
    Expr,
    Inverse,
    Moment,
    Mul,
    Num,
    Part,
    Polynomial,
    Pow,
    RootSum,
    Sym,
    Transform,
    factors_of,
    total,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.varying import ELAPSED, VaryingTransient
from symrel.algebra.expr.walk import mentions, postorder, replace, symbols_of
from symrel.algebra.numeric.numbers import evaluate
from symrel.errors import UndefinedError, UnsupportedError
from symrel.export.differences import Differences
from symrel.export.gamma_ratios import with_gammas_in_range
from symrel.export.integrals import (
    Variable,
    from_finite_start,
    is_from_zero_up,
    transform_as_integral,
    without_ties,
)
from symrel.export.landmarks import as_line, landmarks
from symrel.export.printer import HELPERS
from symrel.export.products import stable_product
from symrel.export.program import NOT_A_NUMBER, OWN_PREFIX, Array, Bundle, Handle, operands_of
from symrel.export.regions import Regions, regions_of
from symrel.export.removable import Removal
from symrel.export.special import INCOMPLETE_GAMMAS, incomplete_gamma
from symrel.export.transients import double, matrix_call, small_transient, sum_of_waves, waves_of
from symrel.export.varying import table_of

CONSTANT_DIGITS = 18  # one more than it takes to tell any two doubles apart

_REPLACED_WHOLE = Transient | VaryingTransient | Inverse | RootSum | Integral
_COMPUTABLE = ("exp", "log", "sin", "cos", "sinh", "cosh", "min", "max", *HELPERS)


class Lowering:
    """Rewrites expressions in arithmetic, standard functions and calls of the templates' helpers.

    It works from the leaves up, with constant folding: whatever has no symbol in it is evaluated in ball
    arithmetic and rounded once, so it loses nothing to cancellation. Functions of time take the forms of
    `transients` and `regions`, and integrals that of `integrals`. Sums that cancel and products that overflow
    take those of `differences`, `products` and `gamma_ratios`, and quotients that can be 0/0 those of
    `removable`. All else keeps its shape, and with that its rounding errors.

    One instance serves one file. `regions` collects the functions of time that the file must define, and
    `callbacks` the values and the name of each function that a helper is handed.

    >>> from symrel.algebra.expr.graph import Mul, exp
    >>> tiny = exp(Num(10) ** -30) - 1
    >>> Lowering()(Mul(tiny, Sym("a"))) is Mul(double(1e-30), Sym("a"))
    True
    """

    def __init__(self) -> None:
        self.regions: list[Regions] = []
        self.callbacks: dict[str, dict[tuple[Expr, ...], str]] = {"integrand": {}, "rates": {}}
        self.most_points = 0  # of the ends and cuts of one integral
        self._lowered: dict[Expr, Expr] = {}
        self._varies: dict[Expr, bool] = {}
        self._variables: list[Variable] = []  # of the integrals that are being lowered, the innermost last
        self._differences = Differences(self)
        self._removal = Removal(self)

    def __call__(self, expr: Expr) -> Expr:
        for node in postorder([expr], lambda node: () if node in self._varies else node.args):
            if node not in self._varies:
                _refuse_general_clock(node)
                self._varies[node] = isinstance(node, Sym) or any(self._varies[arg] for arg in node.args)

        def needed_first(node: Expr) -> Sequence[Expr]:
            """Constants wait until they are asked for, since a rule may first bring them into range."""
            if node in self._lowered or not self._varies[node] or isinstance(node, _REPLACED_WHOLE):
                return ()
            return [operand for operand in operands_of(node) if self._varies[operand]]

        for node in postorder([expr], needed_first):
            if node not in self._lowered:
                self._lowered[node] = self._varying(node) if self._varies[node] else _constant(node)
        return self._lowered[expr]

    def _varying(self, node: Expr) -> Expr:
        better = None
        match node:
            case Transient():
                return self._transient(node)
            case VaryingTransient():
                return self._varying_transient(node)
            case Inverse():
                return self._inverse(node)
            case RootSum():
                return _root_sum(node)
            case Integral():
                return self._integral(node)
            case Part():
                return self(node.value)
            case Polynomial():
                return self(node.spelt())
            case Call():
                better = self._call(node)
            case Add() | Mul() | Pow():
                return self._removal.stable(node, self._arithmetic) or self._arithmetic(node)
        return better or self._in_its_shape(node)

    def _arithmetic(self, node: Expr) -> Expr:
        if isinstance(node, Add):
            better = self._linear_in_a_variable(node) or self._differences.stable(node)
        else:
            better = stable_product(node, self) or with_gammas_in_range(node, self)
            better = better or self._with_one_constant(node)
        return better or self._in_its_shape(node)

    def _in_its_shape(self, node: Expr) -> Expr:
        return node.intern(node.data, tuple(map(self, node.args)))

    def _with_one_constant(self, node: Expr) -> Expr | None:
        """Their product may be in range though one of them is not."""
        constants = [factor for factor in factors_of(node) if not self._varies[factor]]
        if len(constants) < 2:
            return None
        others = [self(factor) for factor in factors_of(node) if self._varies[factor]]
        return Mul(self(Mul(*constants)), *others)

    def _call(self, node: Call) -> Expr | None:
        if node.name in INCOMPLETE_GAMMAS:
            return self(incomplete_gamma(node, ZERO))
        if is_transform(node):
            return self(transform_as_integral(node))
        if node.name == "impulse":
            raise UnsupportedError("a fixed time has no density that code could compute")
        match node.name, *node.args:
            case "log", Call(name="Gamma", args=(argument,)):
                return Call("log_gamma", self(argument))
            case "log", Add(args=terms) if ONE in terms and not any(split_sign(term)[0] for term in terms):
                return Call("log1p", self(total(terms) - ONE))
        function = FUNCTIONS.get(node.name)
        if function is not None and node.name not in _COMPUTABLE:
            raise UnsupportedError(f"exported code has no function {node.name}")
        return None

    def _integral(self, node: Integral) -> Expr:
        if node.low is -INF or node.high is -INF:
            return self(from_finite_start(node))
        variable = Variable.at_depth(len(self._variables), signed=not is_from_zero_up(node))
        body = node.body_at(variable.symbol)
        return Call("quadrature", *self._over_a_range([body], variable, node.low, node.high, "integrand"))

    def _varying_transient(self, node: VaryingTransient) -> Expr:
        variable = Variable.at_depth(len(self._variables), signed=False)
        table, network = table_of(node), node.network
        entries = [replace(entry, ELAPSED, variable.symbol) for entry in table.values()]
        return Call(
            "varying",
            *self._over_a_range(entries, variable, ZERO, node.time, "rates"),
            Array.of_integers([network.size, int(node.integrated), len(table)]),
            Array.of_integers(table),
            Bundle.of_reals(map(self, network.start)),
        )

    def _over_a_range(
        self, bodies: Sequence[Expr], variable: Variable, low: Expr, high: Expr, kind: str
    ) -> tuple[Bundle, Handle, Bundle]:
        """The ends and cuts of the range, a function that computes the bodies, and what that is given."""
        bodies = [without_ties(body, variable.symbol) for body in bodies]
        cuts = dict.fromkeys(place for body in bodies for place in landmarks(body, variable.symbol))
        points = [self(point) for point in (low, high, *(cut for cut in cuts if cut not in (low, high)))]
        self.most_points = max(self.most_points, len(points))
        self._varies[variable.symbol] = True
        self._lowered[variable.symbol] = Add(variable.origin, variable.offset)
        self._variables.append(variable)
        values, given = variable.closure([self(body) for body in bodies])
        self._variables.pop()
        defined = self.callbacks[kind]
        name = defined.setdefault(values, f"{OWN_PREFIX}{kind}_{len(defined) + 1}")
        return Bundle.of_reals(points), Handle(name), Bundle.of_reals(given or [ZERO])

    def _linear_in_a_variable(self, node: Add) -> Expr | None:
        """t - x is taken as (t - origin) - offset, which keeps its digits as x comes close to t."""
        for variable in reversed(self._variables):
            if mentions(node, variable.symbol):
                line = as_line(node, variable.symbol)
                if line is None:
                    return None
                distance = Add(Add(variable.origin, Mul(MINUS_ONE, self(line.zero))), variable.offset)
                return distance if line.slope is ONE else Mul(line.slope, distance)
        return None

    def _transient(self, node: Transient) -> Expr:
        """The cheapest form that is accurate."""
        closed = small_transient(node)
        if closed is not None:
            return self(closed)
        if not symbols_of(*node.network.entries()):
            regions = regions_of(node, f"{OWN_PREFIX}curve_{len(self.regions) + 1}")
            if regions is not None:
                self.regions.append(regions)
                return Call(regions.name, self(node.time))
        call = matrix_call(node)
        *arrays, time = call.args
        return Call(call.name, *map(self._entries, arrays), self(time))

    def _entries(self, array: Expr) -> Array:
        # An array is no number, so even one without symbols is lowered entry by entry.
        return Array.intern(array.data, tuple(map(self, array.args)))

    def _inverse(self, node: Inverse) -> Expr:
        if not has_closed_form(node):
            raise UnsupportedError(
                "in time, a law that is not made of exponential stages needs numeric inversion, which"
                " exported code does not do; `symrel eval --over t=...` gives a table"
            )
        return self(closed_form(node))


def _refuse_general_clock(node: Expr) -> None:
    if isinstance(node, Transform | Moment | Curve):
        raise UnsupportedError(f"the clock '{node.name}' is general; code needs a particular law for it")


def _root_sum(node: RootSum) -> Expr:
    waves = waves_of(node) if symbols_of(node) == ["t"] else None
    if waves is None:
        raise UnsupportedError(
            "a sum over the roots of a polynomial in the parameters has no numeric form: give them values"
        )
    return sum_of_waves(waves)


def _constant(node: Expr) -> Expr:
    if isinstance(node, Num):
        return node
    try:
        value = evaluate(node, CONSTANT_DIGITS).ball
    except UndefinedError:
        return NOT_A_NUMBER  # in a branch that the arguments may never take
    if value.is_finite():
        return double(value)
    return INF if value > 0 else -INF
