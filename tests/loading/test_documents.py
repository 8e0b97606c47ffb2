import re
import warnings

import pytest
import sympy
from support import CASES, CLEAN, run, written

import symrel


def result(path):
    model = symrel.load(path)
    return model.derive("mttf"), model.verify()[0].verdict, repr(model)


def test_the_clean_file_means_what_it_says(tmp_path):
    second_failure, mu, c = sympy.Rational(2, 10_000), sympy.Rational(1, 2), sympy.Rational(1, 20)
    first_failure = 2 * second_failure * (1 - c) ** 2
    repaired_in_time = (mu / (mu + second_failure)) ** 2
    mttf = 1 / second_failure + 1 / (first_failure * (1 - repaired_in_time))
    assert result(written(tmp_path, CLEAN)) == (mttf, "proved", "<symrel.Model 'Café'>")


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        re.sub(r"\bmu", "µ", CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", " \t\n"),
        CLEAN.replace("  - ", "\t- ").replace(": ", ":\t"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("transitions", "Transitions").replace("up:", "UP:").replace("of:", "Of:"),
        re.sub(r"\bmu", "μ", CLEAN)
        .replace("lambda_1", "λ₁")
        .replace("->", "→")
        .replace("1 - c)^2", "1 − c)²")
        .replace("2*", "2·"),
        CLEAN.replace("2*lambda_1*", "2λ_1 × "),
        CLEAN.replace("2*lambda_1", "2 lambda_1"),
        CLEAN.replace("0.0002", "2E-4").replace("0.5", ".5").replace("0.05", "5%"),
        CLEAN.replace("  - a", "  a").replace("  - b", "  b"),
        CLEAN.replace('"', ""),
        re.sub('"(.*?)"', "“\\1”", CLEAN),
    ],
    ids=lambda _: "",
)
def test_ordinary_input_gives_the_clean_result(tmp_path, saved):
    assert saved != CLEAN
    assert result(written(tmp_path, saved, "saved.yaml")) == result(written(tmp_path, CLEAN))


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("mu: 0.5", "mu: 0,5", 2, "decimal comma"),
        ("c: lambda_1", "c: 0,5", 9, "comma in a number"),
        ("c: lambda_1", "c: min(1,5, mu)", 9, "decimal comma"),
        ("erlang(2, mu)", "det(0,5)", 3, "with a point"),
        ("initial: a", "initial: {a: 0,5, b: 0,5}", 4, "decimal comma"),
        ("initial: a", "initial: {a: 0.5, b: 0.4}", 4, "sum to 9/10"),
        ('formula: "min(mttf, inf)"', "table: {t: [0,5], value: [0,9]}", 11, "decimal comma"),
        ("c: lambda_1", "c: 1/2 mu", 9, "above or below"),
        ("c: lambda_1", "c: 1/(mu - mu)", 9, "division by zero"),
        ("c: lambda_1", "c: s", 9, "constants"),
        ("c: lambda_1", "c: mttf", 9, "constants"),
        ("c: lambda_1", "c: lambda_1 + g", 9, "is a clock"),
        ("mu: 0.5", "mu: 2*mu", 2, "in terms of itself"),
        ("mu: 0.5", "s: 0.5", 2, "reserved"),
        ("erlang", "erlong", 3, "did you mean 'erlang'"),
        ("mttf[a, b]", "mtff", 11, "did you mean 'mttf'"),
        ("label", "lable", 11, "did you mean 'label'"),
        ("up: [a, b]", "up: [a, b", 5, "brackets"),
        ("title: Café", "title: !!python/object/apply:os.getcwd []", 1, "no YAML tags"),
        ("title: Café", r"notation: {mu: '\input{other}'}", 1, "cannot be part of a notation"),
        ("title: Café", "notation: {mu: '^^5cinput'}", 1, "one symbol"),
    ],
)
def test_mistakes_give_their_line_and_cause(tmp_path, old, new, line, cause):
    with pytest.raises(symrel.InputError, match=cause) as error:
        result(written(tmp_path, CLEAN.replace(old, new, 1)))
    assert error.value.location.line == line


@pytest.mark.parametrize("path", sorted((CASES / "bad").glob("*.yaml")), ids=lambda path: path.stem)
def test_bad_files_are_refused(path):
    wanted = path.read_text().splitlines()[0].rpartition(": ")[2]
    refused = run("derive", path)
    assert (refused.returncode, refused.stdout) == (3 if wanted == "limit" else 2, "")
    assert re.search(rf"{re.escape(str(path))}, line \d+", refused.stderr)
    assert wanted in refused.stderr.replace(str(path), "")


@pytest.mark.parametrize(
    "text",
    [
        "a: " + "[" * 5000,
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
        "transitions: [a -> b: " + "(" * 500 + "1" + ")" * 500 + "]",
        "transitions: [a -> b: 1e99999999]",
        "transitions: [a -> b: (9^9999)^9999]",
        "define: {d0: 9, "
        + ", ".join(f"d{n + 1}: d{n}*d{n}" for n in range(60))
        + "}\ntransitions: [a -> b: d60]",
        "elements: {e: {distribution: {1: 1}, copies: 1e9}}\nstructure: parallel(e)",
        "#" * 20_000_001,
    ],
    ids=lambda text: text[:20],
)
def test_limits(tmp_path, text):
    with pytest.raises(symrel.LimitError, match="limit"):
        symrel.load(written(tmp_path, text))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("c: 0.05", "c: 0.05, spare: 1", "'spare' is declared but never used"),
        ("claims:", "  - x -> a: 1\nclaims:", "'x' cannot be reached"),
        (
            "claims:",
            "  - a -> broken: 1\n  - broken -> b: 1\n  - b -> brokn: 1\nclaims:",
            "did you mean 'broken'",
        ),
    ],
)
def test_warnings(tmp_path, old, new, said):
    finished = run("eval", written(tmp_path, CLEAN.replace(old, new)), "mttf")
    assert finished.returncode == 0
    assert said in finished.stderr


def test_clean_files_give_no_warning(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        symrel.load(written(tmp_path, CLEAN))


def test_names_that_yaml_and_algebra_systems_reserve(tmp_path):
    model = symrel.load(
        written(
            tmp_path,
            "parameters: {I: , E: }\ntransitions: [no -> 011: I, 011 -> 11: E]\ninitial: no\nup: [no, 011]",
        )
    )
    assert model.derive("mttf") == sympy.together(1 / sympy.Symbol("I") + 1 / sympy.Symbol("E"))
