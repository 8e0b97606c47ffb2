"""MATLAB, in the part of it that Octave runs too."""

from symrel.export.languages.language import Language, reserved_words

_KEYWORDS = """
break case catch classdef continue do else elseif end endfor endfunction endif endwhile for function global
if otherwise parfor persistent return spmd switch try until while unwind_protect
"""
_USED_BY_THE_TEMPLATE = """
Inf NaN gamma log1p expm1 zero zeros ones eye size numel arrayfun polyval nargout nargin real sum all any
sort struct accumarray diag ceil log2 pow2 isfinite double erf erfc erfcx find imag mod num2cell
repmat repelem reshape cumsum isinf isempty pi true floor
"""

LANGUAGE = Language(
    template="matlab.m.j2",
    comment="%",
    reserved=reserved_words(_KEYWORDS, _USED_BY_THE_TEMPLATE),
    power="{} .^ {}",
    infinity="Inf",
    nan="NaN",
    functions={
        **{"Gamma": "gamma", "horner": "polyval"},
        **{name: name for name in ("log1p", "expm1", "erf", "erfc", "erfcx")},
    },
    bundle="{{{}}}",
    entry="given{{{place}}}",
    handle_prefix="@",
    times=" .* ",
    over=" ./ ",
    continuation=" ...",
)
