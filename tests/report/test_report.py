import itertools
import math
import os
import re
import subprocess
import sys

import pytest
from support import CASES, DERIVATIONS, close, output, require_programs, run, written

import symrel
from symrel.output.latex.source import compile_pdf


def compiled(source):
    """The text of the PDF, after checking that no line is more than 5 pt too wide."""
    require_programs("pdflatex", "pdftotext")
    pdf, log = compile_pdf(source)
    assert max(map(float, re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", log)), default=0) <= 5
    assert "multiply defined" not in log
    return subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()


def decimal_results(source):
    """The measure and the digits of each equation that ends in a rounded number."""
    found = re.findall(r"^\\symreleq\{[^{}]*\}\{(.*?)(?: \\penalty.*)? \\approx ([\d.]+)\}$", source, re.M)
    plain = [(re.sub(r"\\penalty\d+ *|\\\w+|[{}]", "", label), digits) for label, digits in found]
    spelt = {label.replace(" ", "_"): digits for label, digits in plain}
    return {"availability" if name == "A" else name.replace("MTTF", "mttf"): x for name, x in spelt.items()}


WITHOUT_DECIMAL_RESULTS = (
    "duplex-coverage triple-modular-redundancy typed-equations generator-matrix two-fates".split()
)
OTHERS = [
    CASES / f"{name}.yaml" for name in ("pipes", "typed-equations", "two-fates", "cycle", "generator-matrix")
]


@pytest.mark.parametrize("path", [*sorted(DERIVATIONS.glob("*.yaml")), *OTHERS], ids=lambda path: path.stem)
def test_every_model_gives_a_pdf_that_fits_with_its_values_and_verdicts(path):
    source, model = output("report", path), symrel.load(path)
    text = compiled(source)
    assert "Closed forms" in text
    assert re.search(r"^\\symreleq", source.split(r"\section{Closed forms}")[1].split(r"\section")[0], re.M)
    results = decimal_results(source)
    assert bool(results) == (path.stem not in WITHOUT_DECIMAL_RESULTS)
    for measure, digits in results.items():
        assert close(digits, model.evaluate(measure), 1e-11), measure
        assert digits in text
    verdicts = re.findall(r"& \{(?:\\textbf\{)?(proved|agrees|refuted|undecided)\}+ \\\\", source)
    assert verdicts == re.findall(r"\bexpect: (\w+)", path.read_text())


def test_users_text_stays_text():
    odd = r"50% R&D_#1 \input{x} $~^ Café λ₁ 中 [a]"
    states = ["a_1", "b%&", "#{", "\\é$", "Ω"]
    model = symrel.Model(
        title=odd,
        source=odd,
        parameters={"größe_": 2, "d": 1},
        clocks={"g_x_y": "det(d)"},
        transitions=[
            *((a, b, "größe_") for a, b in itertools.pairwise(states)),
            (states[-1], states[0], "g_x_y"),
            ("b%&", "b%&", 1),
        ],
        initial="a_1",
        up=states[:2],
        groups={odd: states[2:]},
        rewards={"cost_$": {"Ω": 1}},
        claims=[{"label": odd, "of": "probability[b%&]", "formula": "1/3"}],
    )
    for method in ("supplementary", "regenerative"):
        text = compiled(model.report(method=method))
        assert r"50% R&D_#1 \input{x} $~^ Café" in text


def test_three_cases_and_a_bridge():
    device = {"failure": "f", "repair": 0.1}
    line = symrel.Model(
        parameters=["a", "b", "f"],
        devices={"x": {"capacity": "a", **device}, "y": {"capacity": "b", **device}},
        buffers={"store": {"from": "x", "to": "y", "size": 5}},
    )
    text = compiled(line.report())
    assert [case for case in ("faster input", "equal capacities", "faster output") if case not in text] == []
    parts = {name: {"distribution": {0: 0.1, 1: 0.9}, "copies": 1 + 7 * (name == "f")} for name in "abcdef"}
    source = symrel.Model(
        elements=parts, structure="series(bridge(a, b, c, d, e), kofn(3, f))", demand=1
    ).report()
    assert "3 of 8" in compiled(source)
    p = 0.9
    bridge = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    three_of_eight = sum(math.comb(8, k) * p**k * (1 - p) ** (8 - k) for k in range(3, 9))
    assert close(decimal_results(source)["availability"], bridge * three_of_eight, 1e-11)


def test_two_designs_side_by_side():
    text = compiled(output("report", "refrigeration-two-blowers", "refrigeration-three-blowers"))
    assert re.search(r"0\.997574483.*0\.99826", text, re.S)


def test_two_fragments_in_one_paper(tmp_path):
    for name in ("first", "second"):
        output("report", CASES / "cycle.yaml", "--fragment", "-o", tmp_path / f"{name}.tex")
    first, second = ((tmp_path / f"{name}.tex").read_text() for name in ("first", "second"))
    assert set(re.findall(r"\\(?:label|symreleq)\{([^#}:]+)", first)) == {"first"}
    preamble = "".join(re.findall(r"^%\s+(\\usepackage\S+)", first, re.M))
    assert (
        compiled(
            f"\\documentclass{{article}}{preamble}\\begin{{document}}\n{first}{second}\\end{{document}}"
        ).count("State diagram")
        == 2
    )


def test_a_template_can_be_replaced(tmp_path):
    written(tmp_path, "MY TABLE << item.caption >>", "table.tex.j2")
    assert "MY TABLE Notation." in output("report", CASES / "cycle.yaml", "--templates", tmp_path)
    written(tmp_path, "<< missing >>", "table.tex.j2")
    assert run("report", CASES / "cycle.yaml", "--templates", tmp_path).returncode == 2


def test_without_tex_the_message_names_what_to_install(tmp_path):
    command = [
        sys.executable,
        "-m",
        "symrel",
        "report",
        CASES / "cycle.yaml",
        "-o",
        tmp_path / "a.tex",
        "--pdf",
    ]
    finished = subprocess.run(command, env={"PATH": ""}, capture_output=True, text=True, check=False)
    assert finished.returncode == 2
    assert "texlive" in finished.stderr
    assert os.listdir(tmp_path) == ["a.tex"]


def test_levels_stay_decimals_and_table_cells_stay_on_one_line():
    source = symrel.Model(
        elements={
            "a": {"initial": 1, "performance": {1: 2.6, 0: 0}, "transitions": ["1 -> 0: 1", "0 -> 1: 2"]}
        },
        structure="a",
        demand=1,
        measures=["availability(t)"],
        claims=[{"label": "odds", "of": "(1 - availability)/availability", "value": "0.50"}],
    ).report()
    assert r"z^{\text{2.6}}" in source and "13/5" not in source
    [row] = [line for line in source.splitlines() if line.startswith("{odds}")]
    assert r"\big/A" in row and r"\frac" not in row


def test_a_report_gives_meanings_and_the_conditions_of_claims():
    source = symrel.Model(
        parameters={"a": 1, "b": 2},
        meanings={"a": "failure rate, 100% load"},
        transitions={(0, 1): "a", (1, 0): "b"},
        initial=0,
        up=[0],
        claims=[{"of": "unavailability", "formula": "a/3", "asymptotic": "a -> 0", "at": {"b": 3}}],
    ).report()
    assert r"failure rate, 100\% load" in source
    assert r"$U$ at $b$ = $3$ as $a$ $\to$ $0$" in source
