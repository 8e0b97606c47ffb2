"""Reading a formula or an equation, in plain syntax or LaTeX, and checking its names."""

import re
from collections.abc import Collection

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError, located, suggestion
from symrel.laws import law_named
from symrel.measures import MEASURES
from symrel.models.document import Vocabulary
from symrel.models.formula import Formula
from symrel.models.names import CONSTANTS, CURVES, INTEGRALS, OPERATORS, REPEATED, RESERVED, VARIABLES
from symrel.models.scopes import bound_variable, scoped_refs
from symrel.models.transforms import law_of_transform
from symrel.reading.characters import respelt
from symrel.reading.densities import doubt_clocks_at_times
from symrel.reading.measures import check_measure, check_start
from symrel.reading.parsing import latex_inside
from symrel.reading.plain import NAME, parse_plain
from symrel.reading.tree import Node, Text, as_text

_LEIBNIZ_DERIVATIVE = (
    r"\bd ?(?P<above>\w+)(?P<argument>\(t\))?\s*/\s*dt\b"  # dP/dt and dP(t)/dt
    r"|\bd\s*/\s*dt\s+(?P<after>\w+)"  # d/dt P
)


class Reader:
    r"""Reads the formulas of one model, and keeps in `used` the names that they mention.

    >>> from symrel.errors import Location
    >>> reader = Reader(Vocabulary(parameters=("lambda", "mu")))
    >>> def read(text):
    ...     return reader.formula(Text(text, Location("pump.yaml", 3))).expr
    >>> read(r"$\frac{\mu}{\lambda + \mu}$") is read("mu/(lambda + mu)")
    True
    >>> read("2*lamda")
    Traceback (most recent call last):
    symrel.errors.InputError: pump.yaml, line 3: 'lamda' is not declared; did you mean 'lambda'?
    """

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.used: set[str] = set()
        self._by_text: dict[str, Expr] = {}  # a large model repeats a few rates many times

    def formula(self, node: Node, what: str = "a formula", local: tuple[str, ...] = ()) -> Formula:
        """`what` names the formula in errors. `local` are the arguments of a definition."""
        source = as_text(node, what)
        if not source.text:
            raise InputError(f"{what} is missing", source.location)
        if local:
            expr = self._checked(source, local)
        elif source.text in self._by_text:
            expr = self._by_text[source.text]
        else:
            expr = self._by_text[source.text] = self._checked(source, ())
        return Formula(expr, source.text, source.location)

    def claimed_formula(self, source: Text) -> Formula:
        """Where it has two readings, this raises `DoubtError` and picks neither."""
        return Formula(self._checked(source, (), in_a_claim=True), source.text, source.location)

    def _checked(self, source: Text, local: tuple[str, ...], in_a_claim: bool = False) -> Expr:
        with located(source.location):
            expr = source.expr or parse_formula(source.text, self.vocabulary, local, in_a_claim)
            self.check(expr, local)
        return expr

    def equation(self, source: Text) -> tuple[Formula, Formula]:
        """The left side and the right side."""
        with located(source.location):
            sides = self._parsed_sides(source.text)
            if len(sides) != 2:
                raise InputError("an equation has exactly one '='")
            for side in sides:
                self.check(side, ())
        left, right = sides
        return Formula(left, plain(left), source.location), Formula(right, plain(right), source.location)

    def _parsed_sides(self, text: str) -> list[Expr]:
        latex = latex_inside(text)
        if latex is None:
            text = re.sub(_LEIBNIZ_DERIVATIVE, self._with_prime, respelt(text))
            return [parse_plain(side) for side in re.split("==?", text)]
        from symrel.reading.latex.parser import parse_latex_equation

        return parse_latex_equation(latex, self.vocabulary)

    def _with_prime(self, derivative: re.Match[str]) -> str:
        """dP/dt as P', unless the model has names that make it a quotient."""
        name = derivative["above"] or derivative["after"]
        may_be_quotient = {"dt", "d", f"d{name}"} & self.vocabulary.names
        if may_be_quotient or name not in self.vocabulary.unknowns:
            return derivative[0]
        return f"{name}'{derivative['argument'] or ''}"

    def check(self, expr: Expr, local: Collection[str]) -> None:
        """Refuse a name that is not declared, or not used as what it is."""
        refs = list(scoped_refs([expr], self.vocabulary.names))
        for ref, _ in refs:
            if ref.name in INTEGRALS and ref.args and ref.name not in (*self.vocabulary.names, *local):
                _check_integral(ref)  # first, or its variable would be the name that is not declared
        indices = [plain(ref.args[0]) for ref, _ in refs if ref.name in REPEATED and ref.args]
        for ref, variables in refs:
            if ref.name not in variables:
                self._check_name(ref, {*local, *indices, *variables})
            elif ref is not Ref(ref.name):
                raise InputError(f"'{ref.name}' is the variable of an integral here, and not a function")

    def _check_name(self, ref: Ref, local: Collection[str]) -> None:
        self.used.add(ref.name)
        is_argument = ref.name in local and ref.name not in RESERVED
        if ref.name in self.vocabulary.measures and not is_argument:
            check_measure(ref)
            if ref.level:
                self.check(ref.level, local)
        elif ref.name in local or ref.name in self.vocabulary.names or ref.name in VARIABLES:
            self._check_declared(ref, local)
        elif ref.name == "from":
            check_start(ref)
        elif ref.name in OPERATORS and ref.args:
            _check_operator(ref)
        elif law := law_of_transform(ref.name):
            if len(ref.args) != 2 + len(law.parameters):
                raise InputError(f"{ref.name}() takes an order, a point and the parameters of {law.usage()}")
        elif ref not in map(Ref, CONSTANTS):
            raise InputError(f"'{ref.name}' is not declared{self._advice(ref, local)}")

    def _check_declared(self, ref: Ref, local: Collection[str]) -> None:
        name = ref.name
        is_scalar = name not in local and (name in VARIABLES or name in self.vocabulary.parameters)
        if ref.selector or (is_scalar and (ref.args or ref.primes)):
            raise InputError(f"'{name}' is not a function; write {name}*(...) for a product")
        if name in self.vocabulary.unknowns and len(ref.args) > 1:
            raise InputError(f"'{name}' takes one argument")

    def _advice(self, ref: Ref, local: Collection[str]) -> str:
        """The tail of the message about a name that is not declared."""
        if law_named(ref.name) and ref.args:
            return f"; name the law under 'clocks', as in {{g: {plain(ref)}}}, and write that name here"
        if ref.name in self.vocabulary.rewards:
            return f"; the reward is reward[{ref.name}], and its total accumulated[{ref.name}](t)"
        if ref.name == "inverse_laplace":
            return "; claim the transform itself, for the measure at s"
        if ref.name in CURVES:
            return f"; write {ref.name}(g, x) for the clock g"
        if ref.name == "e":
            return "; write exp(x) for e^x"
        return suggestion(
            ref.name, [*local, *self.vocabulary.names, *RESERVED, *MEASURES, *OPERATORS, "rootsum"]
        )


def parse_formula(
    text: str, vocabulary: Vocabulary, local: tuple[str, ...] = (), in_a_claim: bool = False
) -> Expr:
    """In either syntax, with its names not yet checked."""
    latex = latex_inside(text)
    if latex is None:
        expr = parse_plain(text)
        doubt_clocks_at_times(expr, vocabulary, local, in_a_claim)
        return expr
    from symrel.reading.latex.parser import parse_latex

    return parse_latex(latex, vocabulary, local, in_a_claim)


def _check_operator(ref: Ref) -> None:
    fewest, most = OPERATORS[ref.name]
    if not fewest <= len(ref.args) <= most:
        raise InputError(f"'{plain(ref)}' has the wrong number of arguments")


def _check_integral(ref: Ref) -> None:
    variable = bound_variable(ref)
    if variable is None:
        usage = "f, x, 0, inf" if ref.name == "integral" else "f, F, x, 0, inf"
        raise InputError(f"'{plain(ref)}' needs its variable and both ends, as in {ref.name}({usage})")
    if variable in RESERVED and variable not in VARIABLES:
        raise InputError(f"'{variable}' is reserved, so it cannot be the variable of an integral")


def declared_name(key: Text, what: str) -> str:
    """The name that `key` declares, in ASCII. `what` is the thing named, such as "a parameter"."""
    name = respelt(key.text)
    if not NAME.fullmatch(name):
        raise InputError(
            f"'{key.text}' cannot name {what}: use letters, digits and _, and start with a letter",
            key.location,
        )
    if name in RESERVED:
        raise InputError(f"'{name}' is reserved, so it cannot name {what}", key.location)
    return name
