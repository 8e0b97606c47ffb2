"""What the printer and the templates need to know about a language."""

from collections.abc import Mapping
from typing import NamedTuple

# The standard functions that printed code may call, and the variables that the templates declare.
_RESERVED_EVERYWHERE = "exp log sqrt sin cos sinh cosh pow min max abs value values gradient count index_"


class Language(NamedTuple):
    """How a language spells numbers, names and calls. Each `{}` in a field stands for printed code."""

    template: str  # a file in templates/code/
    comment: str  # starts a comment that runs to the end of the line
    reserved: frozenset[str]  # what no function or argument may be called
    power: str
    infinity: str
    nan: str
    function_prefix: str = ""  # stands before exp, sqrt and the other standard functions
    # Built-in functions that go by another name, or that make a helper in the template needless.
    functions: Mapping[str, str] = {}
    times: str = " * "
    over: str = " / "
    real_array: str = "[{}]"
    integer_array: str = "[{}]"
    bundle: str = ""  # a list of arrays that are to be broadcast, if `real_array` cannot hold them
    entry: str = "given[{index}]"  # of such a list: `index` counts from 0, and `place` from 1
    handle_prefix: str = ""  # stands before a function that is passed as an argument
    real_suffix: str = ""  # makes a literal double precision
    continuation: str = ""  # ends a line whose statement goes on
    ignores_case: bool = False
    runs_in_process: bool = False  # whether the source is Python, which symrel can run itself


def reserved_words(*texts: str) -> frozenset[str]:
    """The words in `texts`, and those that are reserved in every language."""
    return frozenset(word for text in (_RESERVED_EVERYWHERE, *texts) for word in text.split())
