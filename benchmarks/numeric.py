"""Exported availability(t) on a million times, beside expm and lambdify: python benchmarks/numeric.py"""

import ctypes
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy
import scipy.linalg
import sympy
import yaml

import symrel

TIMES = numpy.linspace(0, 5, 10**6)
FILE = Path(__file__).parent.parent / "derivations" / "refrigeration-with-reserve.yaml"


def nanoseconds(function: Callable[[numpy.ndarray], object], times: numpy.ndarray = TIMES) -> float:
    return min(timeit.repeat(lambda: function(times), number=1, repeat=5)) / len(times) * 1e9


def by_expm() -> Callable[[numpy.ndarray], object]:
    model = yaml.safe_load(FILE.read_text())
    matrix = numpy.zeros((19, 19))
    for arrow, rate in (pair for item in model["transitions"] for pair in item.items()):
        source, target = (int(state) - 1 for state in arrow.split(" -> "))
        matrix[source, target] = sympy.sympify(rate).subs(model["parameters"])
    matrix -= numpy.diag(matrix.sum(axis=1))
    return lambda times: [scipy.linalg.expm(matrix * t)[0, numpy.array(model["up"]) - 1].sum() for t in times]


def by_lambdify(model: symrel.Model) -> Callable[[numpy.ndarray], object]:
    """lambdify cannot take a sum over roots, so that is first written out with numeric roots."""

    def written_out(polynomial: sympy.Expr, function: sympy.Lambda, root: sympy.Symbol) -> sympy.Expr:
        return sum(function(x).evalf(17) for x in sympy.Poly(polynomial, root).nroots(60, maxsteps=2000))

    closed = model.derive("availability(t)")
    return sympy.lambdify(
        "t", closed.xreplace({x: written_out(*x.args) for x in closed.atoms(sympy.RootSum)})
    )


def in_c(model: symrel.Model, folder: Path) -> Callable[[numpy.ndarray], object]:
    (folder / "f.c").write_text(model.export("f=availability(t)", to="c"))
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "f.c", "-o", "f.so", "-lm"], cwd=folder, check=True)
    library, values = ctypes.CDLL(str(folder / "f.so")), numpy.empty(len(TIMES))

    def call(times: numpy.ndarray) -> numpy.ndarray:
        library.f_array(
            ctypes.c_size_t(len(times)), *(ctypes.c_void_p(x.ctypes.data) for x in (times, values))
        )
        return values[: len(times)]

    return call


def main() -> None:
    model, blowers = symrel.load(FILE), symrel.load("refrigeration-two-blowers")
    free = model.function("availability(t)", symbolic=True)
    with tempfile.TemporaryDirectory() as folder:
        contenders = {
            "symrel, NumPy": (model.function("availability(t)"), TIMES),
            "symrel, C (gcc -O2)": (in_c(model, Path(folder)), TIMES),
            "symrel, NumPy, with the four rates as arguments": (
                lambda t: free(t, 1, 12, 10, 365),
                TIMES[::10],
            ),
            "`lambdify` of the sum of exponentials": (by_lambdify(model), TIMES),
            "`scipy.linalg.expm`": (by_expm(), TIMES[::1000]),
        }
        print("| method | ns per point |\n| --- | --- |")
        for name, (function, times) in contenders.items():
            numpy.testing.assert_allclose(
                function(TIMES[::50000].copy()), by_expm()(TIMES[::50000]), rtol=1e-10
            )
            print(f"| {name} | {nanoseconds(function, times):,.0f} |", flush=True)
    plain = sympy.lambdify("t", blowers.derive("p_11(t)"))
    print(
        f"| p11: symrel, NumPy | {nanoseconds(blowers.function('p_11(t)')):.0f} |\n| p11: `lambdify` |"
        f" {nanoseconds(plain):.0f} |"
    )


if __name__ == "__main__":
    main()
