"""What a definition without arguments stands for, which decides whether Q(10) is a product."""

from symrel.algebra.expr.graph import Ref
from symrel.algebra.expr.walk import postorder
from symrel.measures.measure import Quantity
from symrel.models.names import VARIABLES
from symrel.reading.latex.cursor import Grammar


def renames_a_function(parser: Grammar, name: str) -> bool:
    """Whether it is only another name for a measure that takes a time, as with `Q: unavailability`."""
    return parser.names.vocabulary.measure_at(parser.abbreviated_by(name), Ref("t")) is not None


def is_transition_probability(parser: Grammar, name: str) -> bool:
    """Whether it is jump, or another name for it. As p_{01} that is a number, and factors follow it."""
    body = parser.abbreviated_by(name)
    measure = parser.names.vocabulary.measures.get(
        body.name if isinstance(body, Ref) and not body.args else name
    )
    return measure is not None and measure.quantity is Quantity.JUMP


def may_vary(parser: Grammar, name: str) -> bool:
    """Whether it is a measure, or stands for one or for a variable, so that it might be given an argument."""
    vocabulary = parser.names.vocabulary
    found, pending = {name}, [name]
    while pending:
        body = parser.abbreviated_by(pending.pop())
        named = set() if body is None else {node.name for node in postorder([body]) if isinstance(node, Ref)}
        pending += named - found
        found |= named
    varying = {*vocabulary.measures, *vocabulary.unknowns, *VARIABLES}
    return name not in VARIABLES and not found.isdisjoint(varying)
