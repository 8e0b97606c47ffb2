"""Expressions and numbers as a paper or a model file has them."""

from decimal import Decimal

import sympy
from sympy import Expr
from sympy.printing.str import StrPrinter

LATEX_NAMES = {
    "g(lambda)": r"g^*(\lambda)",
    "mean(g)": r"\left(-g^{*\prime}(0)\right)",
    "mean(f)": r"\left(\int_0^\infty x\,dF(x)\right)",
    "survival(f,d)": r"\left(\bar F(d)\right)",
    "integral(survival(f,x),x,0,d)": r"\left(\int_0^{d} \bar F(x)\,\mathrm{d}x\right)",
    "integral(cdf(f,x)*pdf(g,x),x,0,inf)": r"\left(\int_0^\infty F(x)\,dG(x)\right)",
}
SMALLEST_POSITIONAL_EXPONENT = -4


class _PlainPrinter(StrPrinter):
    def _call(self, name: str, expr: Expr) -> str:
        return f"{name}({self.stringify(expr.args, ', ')})"

    def _print_Min(self, expr: Expr) -> str:
        return self._call("min", expr)

    def _print_Max(self, expr: Expr) -> str:
        return self._call("max", expr)

    def _print_gamma(self, expr: Expr) -> str:
        return self._call("Gamma", expr)

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"

    def _print_Infinity(self, expr: Expr) -> str:
        return "inf"


def plain(expr: Expr) -> str:
    """With whole numbers only, so that nothing in it can be taken as rounded."""
    return _PlainPrinter().doprint(expr).replace("**", "^")


def latex(expr: Expr, times: str | None = None) -> str:
    """Without the $ signs. `times` is None for implicit products, or "dot" or "times"."""
    names = {symbol: LATEX_NAMES[symbol.name] for symbol in expr.free_symbols if symbol.name in LATEX_NAMES}
    return sympy.latex(expr, symbol_names=names, mul_symbol=times, ln_notation=True)


def rounded(number: Expr, digits: int, units_off: int = 0) -> str:
    """To so many significant digits, and then wrong by `units_off` in the last of them.

    >>> rounded(sympy.Rational(2, 3), 3), rounded(sympy.Integer(2650), 3, units_off=2)
    ('0.667', '2.67e+3')
    """
    nearest = Decimal(f"{Decimal(str(number.evalf(40))):.{digits - 1}e}")
    last_place = nearest.as_tuple().exponent
    printed = nearest + Decimal(units_off).scaleb(last_place)
    is_positional = last_place < 0 and printed.adjusted() >= SMALLEST_POSITIONAL_EXPONENT
    return f"{printed:f}" if is_positional else f"{printed:e}"


def decimal(number: sympy.Rational) -> str:
    """Exactly, for a number whose decimals end."""
    return f"{Decimal(number.p) / Decimal(number.q):f}"
