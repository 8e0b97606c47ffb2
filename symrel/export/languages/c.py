"""C99."""

from symrel.export.languages.language import Language, reserved_words

_KEYWORDS = """
auto break case char const continue default do double else enum extern float for goto if inline int long
register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while
"""
# Later standards, C++ and GNU C, as which the file may be compiled too.
_OTHER_DIALECTS = """
asm typeof bool true false alignas alignof constexpr nullptr class new delete this template linux unix
"""
_MACROS_AND_TYPES = """
I NAN INFINITY NULL EOF DOMAIN SING OVERFLOW UNDERFLOW HUGE_VAL MAXFLOAT RAND_MAX M_E M_PI errno size_t
"""
_FUNCTIONS = """
gamma tgamma lgamma signgam j0 j1 jn y0 y1 yn erf erfc fmin fmax fabs fma fmod expm1 log1p log2 log10 exp2
tan ceil floor round trunc rint remainder nan ldexp frexp cbrt hypot isnan isinf isfinite finite index select
free malloc calloc abort exit div rand random system time clock signal printf remove rename main
"""

LANGUAGE = Language(
    template="c.c.j2",
    comment="//",
    reserved=reserved_words(_KEYWORDS, _OTHER_DIALECTS, _MACROS_AND_TYPES, _FUNCTIONS),
    power="pow({}, {})",
    infinity="INFINITY",
    nan="NAN",
    functions={
        **{"min": "fmin", "max": "fmax", "abs": "fabs", "Gamma": "tgamma"},
        **{name: name for name in ("log1p", "expm1", "erf", "erfc")},
    },
    real_array="(const double[]){{{}}}",
    integer_array="(const int[]){{{}}}",
)
