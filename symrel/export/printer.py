"""Lowered expressions as the code of a language."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from symrel.algebra.expr.graph import (
    HALF,
    MINUS_ONE,
    Add,
    Call,
    Cases,
    Decimal,
    Expr,
    Infinity,
    Mul,
    Num,
    Pow,
    Sym,
    factors_of,
)
from symrel.algebra.expr.printing import split_sign
from symrel.errors import UnsupportedError
from symrel.export.languages.language import Language
from symrel.export.program import NOT_A_NUMBER, OWN_PREFIX, TOO_LARGE, Array, Bundle, Handle, Local
from symrel.export.special import SPECIAL_FUNCTIONS

# A file defines these, as symrel_NAME, unless its language has them built in.
HELPERS = (
    *("transient", "horner", "exprel", "exp_divided", "log1p", "expm1", "Gamma"),
    *("gamma_series", "gamma_fraction", "quadrature", "varying", *SPECIAL_FUNCTIONS),
)
# Just above the least normal double. Compilers complain of literals that underflow.
SMALLEST_LITERAL = 3e-308


class CodePrinter:
    """Prints an expression in the order in which it stands, since that decides how it rounds.

    `arguments` has the identifier of each symbol.

    >>> from symrel.export.languages import LANGUAGES
    >>> a, b = Sym("lambda"), Sym("mu")
    >>> for name in ("c", "matlab"):
    ...     print(CodePrinter(LANGUAGES[name], {"lambda": "a", "mu": "b"})(1 - a / (a + b) ** 2))
    1.0 - a / pow((a + b), 2)
    1.0 - a ./ (a + b) .^ 2
    """

    def __init__(self, language: Language, arguments: Mapping[str, str]) -> None:
        self.language = language
        self.arguments = arguments

    def __call__(self, node: Expr) -> str:
        return _HANDLERS[type(node)](self, node)

    def literal(self, value: float) -> str:
        return repr(value) + self.language.real_suffix

    def _operand(self, node: Expr, *bracketed: type[Expr]) -> str:
        """In brackets if it is of one of these kinds, or starts with a minus."""
        negative, _ = split_sign(node)
        if negative or isinstance(node, bracketed):
            return f"({self(node)})"
        return self(node)

    def _local(self, node: Local) -> str:
        return f"w{node.number}"

    def _symbol(self, node: Sym) -> str:
        return self.arguments[node.name]

    def _number(self, node: Num) -> str:
        try:
            # Python rounds a quotient of integers correctly, however long they are.
            value = int(node.value.p) / int(node.value.q)
        except OverflowError:
            raise UnsupportedError(TOO_LARGE) from None
        return self.literal(value if abs(value) > SMALLEST_LITERAL else 0.0)

    def _infinity(self, node: Infinity) -> str:
        return self.language.infinity

    def _sum(self, node: Add) -> str:
        first, *rest = node.args
        pieces = [self(first)]
        for term in rest:
            negative, magnitude = split_sign(term)
            pieces += ["-" if negative else "+", self._operand(magnitude, Add)]
        return " ".join(pieces)

    def _product(self, node: Mul | Pow) -> str:
        negative, magnitude = split_sign(node)
        above, below = [], []
        for factor in factors_of(magnitude):
            if isinstance(factor, Pow) and _is_reciprocal(factor):
                below.append(self._divisor(factor))
            else:
                above.append(self._operand(factor, Add, Mul))
        numerator = self.language.times.join(above) or self.literal(1.0)
        quotient = self.language.over.join([numerator, *below])
        return f"-{quotient}" if negative else quotient

    def _divisor(self, reciprocal: Pow) -> str:
        if reciprocal.exponent is MINUS_ONE:
            return self._operand(reciprocal.base, Add, Mul, Pow)
        return self(Pow(reciprocal.base, -reciprocal.exponent))

    def _power(self, node: Pow) -> str:
        if _is_reciprocal(node):
            return self._product(node)
        if node.exponent is HALF:
            return f"{self.language.function_prefix}sqrt({self(node.base)})"
        if isinstance(node.exponent, Num) and node.exponent.integer is not None:
            # Fortran raises a negative base only to an exponent of integer type.
            exponent = str(node.exponent.value)
        else:
            exponent = self._operand(node.exponent, Add, Mul, Pow)
        return self.language.power.format(self._operand(node.base, Add, Mul, Pow), exponent)

    def _array(self, node: Array) -> str:
        if node.holds_integers:
            return self.language.integer_array.format(", ".join(map(str, node.integers)))
        return self.language.real_array.format(", ".join(map(self, node.args)))

    def _bundle(self, node: Bundle) -> str:
        return (self.language.bundle or self.language.real_array).format(", ".join(map(self, node.args)))

    def _handle(self, node: Handle) -> str:
        return self.language.handle_prefix + node.name

    def _cases(self, node: Cases) -> str:
        return _applied(f"{OWN_PREFIX}cases", [self(arg) for arg in node.args])

    def _call(self, node: Call) -> str:
        if node is NOT_A_NUMBER:
            return self.language.nan
        function = self._function_name(node.name)
        arguments = [self(arg) for arg in node.args]
        if node.name in ("min", "max"):
            return _applied_in_pairs(function, arguments)
        # A C array does not know its length, so these helpers are told it.
        if node.name == "exp_divided":
            arguments = [str(len(arguments)), self.language.real_array.format(", ".join(arguments))]
        elif node.name in ("horner", "quadrature", "varying") and node.name not in self.language.functions:
            arguments.insert(0, str(len(node.args[0].args)))
        return _applied(function, arguments)

    def _function_name(self, name: str) -> str:
        if name in self.language.functions:
            return self.language.functions[name]
        if name in HELPERS:
            return OWN_PREFIX + name.lower()
        if name.startswith(OWN_PREFIX):
            return name
        return self.language.function_prefix + name


_HANDLERS: dict[type[Expr], Callable[[CodePrinter, Any], str]] = {
    Local: CodePrinter._local,
    Sym: CodePrinter._symbol,
    Num: CodePrinter._number,
    Decimal: CodePrinter._number,
    Infinity: CodePrinter._infinity,
    Add: CodePrinter._sum,
    Mul: CodePrinter._product,
    Pow: CodePrinter._power,
    Array: CodePrinter._array,
    Bundle: CodePrinter._bundle,
    Handle: CodePrinter._handle,
    Cases: CodePrinter._cases,
    Call: CodePrinter._call,
}


def _is_reciprocal(node: Pow) -> bool:
    return isinstance(node.exponent, Num) and node.exponent.value < 0


def _applied(function: str, arguments: Sequence[str]) -> str:
    return f"{function}({', '.join(arguments)})"


def _applied_in_pairs(function: str, arguments: Sequence[str]) -> str:
    """f(a, f(b, c)), for a function that takes only two arguments."""
    if len(arguments) <= 2:
        return _applied(function, arguments)
    first, *rest = arguments
    return _applied(function, [first, _applied_in_pairs(function, rest)])
