"""Formulas whose decimals are rounded: each stands for any number that rounds to it."""

from dataclasses import replace
from itertools import islice

from flint import acb, arb, arb_mat, ctx

from symrel.algebra.balls import ball
from symrel.algebra.calculus import derivative
from symrel.algebra.expr import Decimal, Expr, Ref, Sym, is_infinite
from symrel.algebra.spectrum import Wave, spectrum
from symrel.algebra.walk import symbols_of
from symrel.errors import UndefinedError
from symrel.models.formula import Formula
from symrel.models.measures import MEASURES
from symrel.verify.identities import Finding, Witness, refutation, value_of
from symrel.verify.question import Question

BITS = 1200


class RoundedFormula:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.decimals: dict[Expr, Decimal] = {}
        self.formula: Formula = replace(question.formula, expr=self._loosened(question.formula.expr))

    def _loosened(self, expr: Expr) -> Expr:
        """With a symbol for each decimal but 0.1 to 0.9 and the times at which measures are taken."""
        if isinstance(expr, Decimal) and not (expr.value < 1 and expr.unit * 10 == 1):
            self.decimals[symbol := Sym(f"decimal {len(self.decimals)}", signed=True)] = expr
            return symbol
        if isinstance(expr, Ref) and expr.name in MEASURES:
            return expr
        return expr.intern(expr.data, tuple(map(self._loosened, expr.args)))

    def _ranges(self) -> dict[Expr, acb]:
        return {symbol: acb(arb(d.value) + arb(0, arb(d.unit / 2))) for symbol, d in self.decimals.items()}

    def decide(self, exact: Finding) -> Finding:
        """`exact` is the refutation of the formula with its decimals taken as exact."""
        with ctx.workprec(BITS):
            faults = self._term_by_term()
            if faults == []:
                return Finding("agrees", "every term is right to its printed digits")
            samples = self._samples()
            outside = [
                w for w, loose in samples if not ball(loose, self._ranges()).real.overlaps(w.derived.ball)
            ]
            if outside or faults:
                return replace(
                    (
                        refutation(self.question, outside)
                        if outside and not self.question.claim.asymptotic
                        else exact
                    ),
                    remarks=tuple(faults or ()),
                )
            return self._by_fitting(samples, exact) if samples else exact

    def _samples(self) -> list[tuple[Witness, Expr]]:
        samples = []
        for point in islice(self.question.points(), 2 * len(self.decimals) + 12):
            try:
                sides, loose = (
                    self.question.sides(point),
                    self.question.but(formula=self.formula).sides(point),
                )
                # In an asymptotic claim the first side, the limit of the ratio, holds the decimals.
                step = -1 if self.question.claim.asymptotic else 1
                if not is_infinite(loose[::step][1]):
                    samples.append((Witness(point, *map(value_of, sides[::step])), loose[::step][1]))
            except UndefinedError:
                continue
        return samples

    def _term_by_term(self) -> list[str] | None:
        """The terms that are wrong; None unless both sides are numeric exponential sums."""
        point = self.question.generic()
        if (
            self.question.symbolic
            or self.question.claim.asymptotic
            or is_infinite(derived := point.value(self.question.claim.of))
        ):
            return None
        true = spectrum(derived) if symbols_of(derived) == ["t"] else None
        printed = spectrum(point.value(self.formula), self._ranges()) if true is not None else None
        if true is None or printed is None:
            return None
        faults = []
        # A term that would have been printed as 0 may be left out.
        negligible = min(
            (w.weight.rad() for w in printed if w.weight.rad() > arb(2) ** (-BITS // 2)), default=arb(0)
        )
        for wave in printed:
            alike = [other for other in true if other.power == wave.power]
            fitting = [other for other in alike if other.rate.overlaps(wave.rate)]
            match = next((other for other in fitting if other.weight.overlaps(wave.weight)), None)
            if match is None and alike:
                match = min(fitting or alike, key=lambda other: float(abs(other.rate - wave.rate).mid()))
                faults.append(f"the term {_shown(wave)} should be {_shown(match)}")
            elif match is None:
                faults.append(f"the term {_shown(wave)} does not belong")
            true = [other for other in true if other is not match]
        return (
            faults
            + [f"the term {_shown(wave)} is missing" for wave in true if not abs(wave.weight) < negligible][
                :4
            ]
        )

    def _by_fitting(self, samples: list[tuple[Witness, Expr]], exact: Finding) -> Finding:
        """Look for the numbers that make the formula exact, nearest to the printed ones."""
        symbols = list(self.decimals)
        halves = [arb(self.decimals[symbol].unit / 2) for symbol in symbols]
        slopes = [[derivative(loose, symbol) for symbol in symbols] for _, loose in samples]
        shifts = [arb(0)] * len(symbols)  # in halves of the last place
        jacobian = None
        for _ in range(40):
            values = {
                x: acb(arb(self.decimals[x].value) + s * h)
                for x, s, h in zip(symbols, shifts, halves, strict=True)
            }
            scales = [
                abs(witness.derived.ball.mid()) + abs(witness.claimed.ball.mid()) + 1e-300
                for witness, _ in samples
            ]
            misses = [
                (w.derived.ball - ball(loose, values).real).mid() / c
                for (w, loose), c in zip(samples, scales, strict=True)
            ]
            if not all(miss.is_finite() for miss in misses):
                break
            if max(abs(miss).mid() for miss in misses) < 1e-45:
                wrong = [
                    (self.decimals[x], values[x].real)
                    for x, s in zip(symbols, shifts, strict=True)
                    if abs(s) > 1 + 1e-9
                ]
                if not wrong:
                    return Finding(
                        "agrees",
                        f"with decimals that round to the printed ones it holds at {len(samples)} points",
                    )
                if jacobian is not None and self._is_determined(jacobian):
                    return replace(
                        exact, remarks=tuple(f"{d.text} should be {float(x):.10g}" for d, x in wrong)
                    )
                break
            jacobian = arb_mat(
                [
                    [(ball(s, values).real * h / c).mid() for s, h in zip(row, halves, strict=True)]
                    for row, c in zip(slopes, scales, strict=True)
                ]
            )
            step = self._normal_matrix(jacobian).solve(
                jacobian.transpose() * arb_mat(len(misses), 1, misses), algorithm="approx"
            )
            shifts = [(shift + step[i, 0]).mid() for i, shift in enumerate(shifts)]
        return Finding(
            "undecided",
            "the formula is within its rounding at every point tried, but no choice of its decimals makes it"
            " exact",
        )

    @staticmethod
    def _normal_matrix(jacobian: arb_mat) -> arb_mat:
        matrix = jacobian.transpose() * jacobian
        for i in range(matrix.nrows()):
            matrix[i, i] += arb(10) ** -80
        return matrix

    def _is_determined(self, jacobian: arb_mat) -> bool:
        inverse = self._normal_matrix(jacobian).inv()
        return all(inverse[i, i] < arb(10) ** 70 for i in range(inverse.nrows()))


def _shown(wave: Wave) -> str:
    def number(value: acb) -> str:
        z = complex(value)
        return f"{z.real:.7g}" if abs(z.imag) <= 1e-30 * abs(z) else f"({z.real:.7g}{z.imag:+.7g}i)"

    time = "*t" * (wave.power > 0) + f"^{wave.power}" * (wave.power > 1)
    decay = "" if wave.rate.contains(0) else f"*exp({number(wave.rate)}*t)"
    return f"`{number(wave.weight)}{time}{decay}`"
