"""Certified roots of square-free rational polynomials.

FLINT's own isolation is slow on the large, clustered polynomials of Markov chains. Here
floating-point estimates are refined and then certified, and FLINT is the fallback.
"""

from collections.abc import Callable
from itertools import combinations

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq_poly, fmpz_poly

from symrel import progress
from symrel.algebra.expr.graph import ROOT, Expr
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import UndefinedError

SMALL_DEGREE = 30  # up to here FLINT is fast enough

# Both Euclid's algorithm and evaluation near a root cancel some bits for each degree.
EUCLID_BITS_PER_DEGREE = 8
PROBE_BITS_PER_DEGREE = 16
GUARD_BITS = 64

MOST_SWEEPS = 200
FIRST_SWEEP_BITS = 100  # what one step makes of a double; each later sweep doubles it
GUARD_BITS_PER_SWEEP = 8  # slow convergence is a sign of a cluster, which cancels more
NEWTON_RADIUS = 1e-10  # relative; a point this near a root has no need to mind the others
NEWTON_SWEEPS = 14  # if Newton's steps have not converged by now, the root is in a cluster
SWEEPS_BETWEEN_NUDGES = 8
NUDGE = 1 / 64  # of the step


def isolated_roots(polynomial: fmpq_poly) -> list[acb]:
    """Disjoint balls, one around each root, accurate to the working precision.

    >>> roots = isolated_roots(fmpq_poly([-2, 0, 1]))
    >>> [(root**2).contains(2) for root in roots]
    [True, True]
    """
    progress.advance("isolating roots")
    integral = polynomial.numer()
    if integral.degree() > SMALL_DEGREE:
        with ctx.workprec(EUCLID_BITS_PER_DEGREE * integral.degree()):
            estimates = estimated_roots(arb_poly(integral))
        roots = certified_roots(integral, estimates, ctx.prec) if estimates else None
        if roots:
            return roots
    return [root for root, _ in integral.complex_roots()]


def estimated_roots(polynomial: arb_poly) -> list[complex] | None:
    """In floating point, as the eigenvalues of a tridiagonal matrix; None if there is no such matrix.

    Unlike the companion matrix it is well conditioned, and symmetric when all roots are real.

    >>> [round(root.real, 9) for root in estimated_roots(arb_poly.from_roots([1, 2, 4]))]
    [1.0, 2.0, 4.0]
    """
    import numpy

    recurrence = _three_term_recurrence(polynomial)
    if recurrence is None:
        return None
    shifts, couplings = recurrence
    matrix = numpy.diag(shifts)
    for row, coupling in enumerate(couplings):
        # Only the product of the two entries matters, so they are given the same size.
        size = abs(coupling) ** 0.5
        matrix[row, row + 1] = size
        matrix[row + 1, row] = coupling / size
    if not numpy.isfinite(matrix).all():
        return None
    if numpy.allclose(matrix, matrix.T):
        return [complex(value) for value in numpy.linalg.eigvalsh(matrix)]
    return [complex(value) for value in numpy.linalg.eigvals(matrix)]


def _three_term_recurrence(polynomial: arb_poly) -> tuple[list[float], list[float]] | None:
    """The shifts a and the couplings b of P_n = (x - a) P_(n-1) - b P_(n-2).

    P_n and P_(n-1) are the polynomial and its derivative, made monic, and Euclid's algorithm gives
    the rest of this Sturm sequence. The characteristic polynomials of the corners of a tridiagonal
    matrix obey the same recurrence. None if a remainder skips a degree.
    """
    higher = _monic(polynomial.coeffs())
    lower = _monic(polynomial.derivative().coeffs())
    shifts, couplings = [], []
    for n in range(polynomial.degree(), 1, -1):
        shift = (lower[n - 2] - higher[n - 1]).mid()
        remainder = lower * arb_poly([-shift, 1]) - higher
        coupling = float(remainder[n - 2])
        if not coupling:
            return None
        shifts.append(float(shift))
        couplings.append(coupling)
        higher, lower = lower, _monic([remainder[k] for k in range(n - 1)])
    shifts.append(float(-higher[0]))  # P_1 = x - a
    return shifts, couplings


def _monic(coefficients: list[arb]) -> arb_poly:
    """The radii are dropped, since an estimate needs none and they would swamp the values."""
    return arb_poly([(coefficient / coefficients[-1]).mid() for coefficient in coefficients])


def certified_roots(integral: fmpz_poly, estimates: list[complex], bits: int) -> list[acb] | None:
    """From an estimate of each root to a ball with `bits` of relative accuracy; None on failure.

    Each point takes Newton's steps when it is near a root, and otherwise Aberth's ("Iteration
    methods for finding all zeros of a polynomial simultaneously", 1973), which keep two points from
    the same root. For degree n, the disc of radius n |P(z)/P'(z)| about any z holds a root. So n
    such discs that are disjoint hold one each.

    >>> roots = certified_roots(fmpz_poly([1, 0, 1]), [0.3 + 0.8j, -0.1 - 2j], 50)
    >>> sorted(round(float(root.imag), 12) for root in roots)
    [-1.0, 1.0]
    """
    degree = len(estimates)
    with ctx.workprec(integral.height_bits() + GUARD_BITS):
        polynomial = acb_poly(integral)
        derivative = acb_poly(integral.derivative())
    points = [acb(estimate) for estimate in estimates]
    guard_bits = _bits_lost(derivative, points) + GUARD_BITS
    discs: dict[int, acb] = {}
    for sweep in range(MOST_SWEEPS):
        attainable_bits = min(bits, FIRST_SWEEP_BITS * 2**sweep)
        with ctx.workprec(attainable_bits + guard_bits + GUARD_BITS_PER_SWEEP * sweep):
            for i in set(range(degree)) - discs.keys():
                point = points[i]
                newton_step = polynomial(point) / derivative(point)
                if not newton_step.is_finite():
                    return None
                radius = (degree * abs(newton_step)).upper()
                if radius < abs(point) * arb(2) ** -bits:
                    discs[i] = point + acb(arb(0, radius), arb(0, radius))
                elif sweep < NEWTON_SWEEPS and radius < abs(point) * NEWTON_RADIUS:
                    points[i] = (point - newton_step).mid()
                else:
                    points[i] = _after_aberth_step(points, i, newton_step, sweep)
        if len(discs) == degree:
            roots = list(discs.values())
            return roots if _are_disjoint(roots) else None
    return None


def _bits_lost(polynomial: acb_poly, points: list[acb]) -> int:
    """The most bits that cancel when the polynomial is evaluated at one of the points."""
    precision = PROBE_BITS_PER_DEGREE * len(points)
    with ctx.workprec(precision):
        fewest_left = min(polynomial(point).rel_accuracy_bits() for point in points)
    return precision - max(0, fewest_left)


def _after_aberth_step(points: list[acb], i: int, newton_step: acb, sweep: int) -> acb:
    """Point i moves by Newton's step for P divided by the linear factors of all the other points."""
    point = points[i]
    if sweep % SWEEPS_BETWEEN_NUDGES == 0:
        # A nudge sideways parts equal estimates, and lets a pair of them leave the real axis.
        point += newton_step.mid() * acb(0, (-1) ** i * NUDGE)
    repulsion = sum(1 / (point - other) for j, other in enumerate(points) if j != i)
    return (point - newton_step / (1 - newton_step * repulsion)).mid()


def _are_disjoint(balls: list[acb]) -> bool:
    return not any(first.overlaps(second) for first, second in combinations(balls, 2))


def roots_given(
    polynomial: Expr, known: dict[Expr, acb], ball: Callable[[Expr, dict[Expr, acb]], acb]
) -> list[acb]:
    """Of a polynomial in `ROOT`. Empty if the precision is too short to tell them apart."""
    fraction = to_fraction(polynomial)
    rational = fraction.univariate(ROOT)
    if rational is not None:
        if rational.gcd(rational.derivative()).degree() > 0:
            raise UndefinedError("the polynomial of a sum over roots has a repeated root")
        return isolated_roots(rational)
    coefficients = [ball(value.to_expr(factored=False), known) for value in fraction.coefficients(ROOT)]
    try:
        return acb_poly(coefficients).roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=2 * ctx.prec)
    except ValueError:
        return []
