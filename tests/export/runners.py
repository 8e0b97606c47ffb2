"""Ways to run an exported function `f`, one for each language.

A runner is given the folder that holds the source, the arguments of each call, and the length of the
gradient. It returns one flat list: for each call the value, and then the gradient.
"""

import os
import re
import shutil
import subprocess
from collections.abc import Callable
from typing import NamedTuple

import pytest
from support import written

from symrel.algebra.expr.graph import ZERO
from symrel.export.source import Export, Program


def needs(tool):
    if shutil.which(tool) is None:
        assert not os.environ.get("CI"), f"CI must install {tool}"
        pytest.skip(f"{tool} is not installed")


def execute(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return [float(word) for word in done.stdout.split()]


def in_numpy(folder, calls, slopes):
    namespace = {}
    exec((folder / "f.py").read_text(), namespace)
    values = []
    for call in calls:
        values.append(namespace["f"](*call))
        if slopes:
            values.extend(namespace["f_gradient"](*call))
    return values


def in_c(folder, calls, slopes):
    needs("gcc")
    lines = []
    for arguments in (", ".join(map(repr, call)) for call in calls):
        lines.append(f'printf("%.17g\\n", f({arguments}));')
        if slopes:
            lines.append(
                f'f_gradient({arguments}, g); for (int i = 0; i < {slopes}; i++) printf("%.17g\\n", g[i]);'
            )
    written(
        folder,
        '#include <stdio.h>\n#include "f.c"\ndouble g[99];\nint main(void) {\n' + "\n".join(lines) + "\n}\n",
        "main.c",
    )
    execute("gcc", "-O2", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c", "-lm", cwd=folder)
    return execute("./a.out", cwd=folder)


def in_fortran(folder, calls, slopes):
    needs("gfortran")
    [module] = re.findall(r"^module (\w+)", (folder / "f.f90").read_text(), re.M)
    lines = []
    for call in calls:
        arguments = ", &\n".join(f"{x:.17e}".replace("e", "d") for x in call)
        lines.append(f"print '(es27.17e3)', f({arguments})")
        if slopes:
            lines.append(f"print '(es27.17e3)', f_gradient({arguments})")
    written(folder, f"program main\nuse {module}\n" + "\n".join(lines) + "\nend program\n", "main.f90")
    execute("gfortran", "-std=f2008", "-fcheck=all", "f.f90", "main.f90", cwd=folder)
    return execute("./a.out", cwd=folder)


def in_matlab(folder, calls, slopes):
    needs("octave-cli")
    outputs = "[v, g]" if slopes else "v"
    script = "g = [];" + "".join(
        f"{outputs} = f({', '.join(map(repr, call))}); printf('%.17g\\n', [v, g]);" for call in calls
    )
    return execute("octave-cli", "--norc", "--quiet", "--eval", script, cwd=folder)


def in_javascript(folder, calls, slopes):
    needs("node")
    lines = ["const m = require('./f.js');"]
    for call in calls:
        lines.append(f"console.log(m.f(...{list(call)}));")
        if slopes:
            lines.append(f"console.log(...m.f_gradient(...{list(call)}));")
    return execute("node", "-e", "".join(lines), cwd=folder)


class Runner(NamedTuple):
    file: str
    run: Callable


RUNNERS = {
    "numpy": Runner("f.py", in_numpy),
    "c": Runner("f.c", in_c),
    "fortran": Runner("f.f90", in_fortran),
    "matlab": Runner("f.m", in_matlab),
    "javascript": Runner("f.js", in_javascript),
}


def values_in(language, folder, exprs, symbols, calls):
    """For each call, the values of all the expressions. They go into one file, as the gradient of 0."""
    runner = RUNNERS[language]
    written(folder, Program([Export("f", ZERO, (), symbols, tuple(exprs))]).source(language), runner.file)
    flat = runner.run(folder, [tuple(map(float, call)) for call in calls], len(exprs))
    width = len(exprs) + 1
    return [flat[first + 1 : first + width] for first in range(0, len(flat), width)]
