"""JavaScript, as a script, a CommonJS module or an ES module."""

from symrel.export.languages.language import Language, reserved_words

_KEYWORDS = """
arguments await break case catch class const continue debugger default delete do else enum eval export
extends false finally for function if implements import in instanceof interface let new null package private
protected public return static super switch this throw true try typeof var void while with yield
"""
_GLOBALS = "undefined Math NaN Infinity Array Float64Array Number Object Set module exports require"

LANGUAGE = Language(
    template="javascript.js.j2",
    comment="//",
    reserved=reserved_words(_KEYWORDS, _GLOBALS),
    power="Math.pow({}, {})",
    infinity="Infinity",
    nan="NaN",
    function_prefix="Math.",
    functions={"log1p": "Math.log1p", "expm1": "Math.expm1"},
)
