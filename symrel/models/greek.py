"""The Greek letters, which names spell out."""

_NAMES = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "omicron",
    "pi",
    "rho",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "chi",
    "psi",
    "omega",
]
_LETTERS = "αβγδεζηθικλμνξοπρστυφχψω"

LETTER_NAMES = {
    **dict(zip(_LETTERS, _NAMES, strict=True)),
    **dict(zip(_LETTERS.upper(), map(str.capitalize, _NAMES), strict=True)),
    "ς": "sigma",
}
# TeX has no macro for the letters that look like Latin ones.
MACROS = frozenset(
    {*_NAMES, *["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"]}
) - {"omicron"}
