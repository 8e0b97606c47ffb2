"""Python with NumPy."""

import keyword

from symrel.export.languages.language import Language, reserved_words

_USED_BY_THE_TEMPLATE = "np math float range len zip sum any all int"

LANGUAGE = Language(
    template="numpy.py.j2",
    comment="#",
    reserved=reserved_words(*keyword.kwlist, _USED_BY_THE_TEMPLATE),
    power="{} ** {}",
    infinity="np.inf",
    nan="np.nan",
    function_prefix="np.",
    functions={"min": "np.minimum", "max": "np.maximum", "log1p": "np.log1p", "expm1": "np.expm1"},
    runs_in_process=True,
)
