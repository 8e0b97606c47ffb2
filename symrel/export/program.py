"""The form that every language prints: straight-line routines in double precision."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from symrel.algebra.expr.graph import Add, Call, Cases, Expr, Mul, Num, Part, Pow
from symrel.algebra.expr.walk import postorder

LONGEST_STATEMENT = 24  # about, in names and numbers outside arrays
OWN_PREFIX = "symrel_"  # of the functions that an exported file defines for its own use
NOT_A_NUMBER = Call("nan")
TOO_LARGE = "a constant is too large for double precision; rescale the units"


class Local(Expr):
    """A variable that holds a shared or long subexpression. They are numbered from 1."""

    __slots__ = ()

    def __new__(cls, number: int) -> Self:
        return cls.intern(number)

    number = property(lambda self: self.data)


class Array(Expr):
    """A list of reals or of integers, as the argument of a helper function."""

    __slots__ = ()

    @classmethod
    def of_reals(cls, entries: Iterable[Expr]) -> Self:
        return cls.intern(False, tuple(entries))

    @classmethod
    def of_integers(cls, entries: Iterable[int]) -> Self:
        return cls.intern(True, tuple(map(Num, entries)))

    holds_integers = property(lambda self: self.data)
    integers = property(lambda self: [entry.integer for entry in self.args])


class Bundle(Array):
    """A list whose entries are broadcast against one another, in the languages that do so."""

    __slots__ = ()


class Handle(Expr):
    """A function that the file defines, as the argument of a helper function."""

    __slots__ = ()

    def __new__(cls, name: str) -> Self:
        return cls.intern(name)

    name = property(lambda self: self.data)


def either(test: Expr, negative: Expr, otherwise: Expr) -> Expr:
    """The first value where `test` is negative, and else the second, as also where the test is NaN."""
    if isinstance(test, Num):
        return negative if test.value < 0 else otherwise
    return Cases(test, negative, otherwise, otherwise)


class Statement(NamedTuple):
    local: Local
    value: Expr


class Body(NamedTuple):
    """Assignments, each of which uses only those before it, and then the values to return."""

    statements: list[Statement]
    results: list[Expr]


def straight_line(results: Sequence[Expr]) -> Body:
    """A program for `results` that computes common subexpressions once, and has no long statement.

    The method is common subexpression elimination. Equal nodes are one object, so it is enough to count
    the uses of each and, from the leaves up, assign to a local those that are used twice or have grown
    long. A named part gives way to its value. Nothing is folded or reordered, which could bring back a
    cancellation that the expression was written to avoid.

    >>> from symrel.algebra.expr.graph import Sym, exp
    >>> a, b = Sym("a"), Sym("b")
    >>> body = straight_line([a / (a + b), exp(a + b)])
    >>> body.statements == [(Local(1), a + b)]
    True
    >>> body.results == [a / Local(1), exp(Local(1))]
    True
    """
    nodes = list(postorder(results, operands_of))
    uses = Counter(operand for node in nodes for operand in operands_of(node))
    uses.update(results)
    writer = _Writer()
    for node in nodes:
        writer.write(node, shared=uses[node] > 1)
    return Body(writer.statements, [writer.written[result].value for result in results])


def operands_of(node: Expr) -> Sequence[Expr]:
    """What its value is computed from. The other arguments of a named part are only shown."""
    return (node.value,) if isinstance(node, Part) else node.args


class _Code:
    """An expression in locals, and its length in names and numbers."""

    __slots__ = ("length", "value")

    def __init__(self, value: Expr, length: int) -> None:
        self.value = value
        self.length = length


class _Writer:
    """Collects the statements, and for each node the code that stands for it."""

    def __init__(self) -> None:
        self.statements: list[Statement] = []
        self.written: dict[Expr, _Code] = {}

    def write(self, node: Expr, shared: bool) -> None:
        """Its operands must have been written."""
        if not node.args:
            code = _Code(node, 1)
        elif isinstance(node, Part):
            code = self.written[node.value]
        else:
            operands = [self.written[operand] for operand in node.args]
            if len(operands) > 2 and isinstance(node, Add | Mul):
                operands = self._shortened(node, operands)
            code = _Code(_with_operands(node, operands), _length(operands))
        if (shared or code.length > LONGEST_STATEMENT) and not _stays_in_place(code):
            code = self._assigned(code.value)
        self.written[node] = code

    def _assigned(self, value: Expr) -> _Code:
        local = Local(len(self.statements) + 1)
        self.statements.append(Statement(local, value))
        return _Code(local, 1)

    def _shortened(self, node: Add | Mul, operands: list[_Code]) -> list[_Code]:
        """For a sum or product of over twice the usual length, locals that each hold a run of operands."""
        while len(operands) > 2 and _length(operands) > 2 * LONGEST_STATEMENT:
            per_run = max(2, LONGEST_STATEMENT * len(operands) // _length(operands))
            runs = [operands[first : first + per_run] for first in range(0, len(operands), per_run)]
            operands = [
                self._assigned(_with_operands(node, run) if len(run) > 1 else run[0].value) for run in runs
            ]
        return operands


def _with_operands(node: Expr, operands: Sequence[_Code]) -> Expr:
    return node.intern(node.data, tuple([operand.value for operand in operands]))


def _length(operands: Sequence[_Code]) -> int:
    return sum([operand.length for operand in operands])


def _stays_in_place(code: _Code) -> bool:
    """A local holds one real, so no array. A short power stays so that a reciprocal prints as a division."""
    is_leaf = not code.value.args
    is_short_power = isinstance(code.value, Pow) and code.length == 2
    return is_leaf or is_short_power or isinstance(code.value, Array)
