import json

import pytest
from support import CASES, DERIVATIONS, ROOT, output, run

import symrel

STARTERS = sorted((ROOT / "templates" / "starters").glob("*.yaml"))


@pytest.mark.parametrize("starter", STARTERS, ids=lambda path: path.stem)
def test_starters_run_and_replace_no_file(tmp_path, starter):
    output("new", starter.stem, "-o", "mine.yaml", cwd=tmp_path)
    for command in ("derive", "verify"):
        finished = run(command, "mine.yaml", cwd=tmp_path)
        assert (finished.returncode, "warning" in finished.stderr) == (0, False)
    assert run("new", "cold-standby", "-o", "mine.yaml", cwd=tmp_path).returncode == 2
    assert (tmp_path / "mine.yaml").read_text() == starter.read_text()


@pytest.mark.parametrize(
    "path", sorted([*CASES.glob("*.yaml"), *CASES.glob("laws/*.yaml")]), ids=lambda path: path.stem
)
def test_the_cases_give_their_verdicts(path):
    verdicts = symrel.load(path).verify()
    assert [v.verdict for v in verdicts] == [v.expect for v in verdicts] != []


def test_every_worked_model_gives_its_verdicts():
    claims = json.loads(output("verify", DERIVATIONS, "--json"))["claims"]
    assert [claim["verdict"] for claim in claims] == [claim["expect"] for claim in claims]
    details = {claim["label"]: claim["detail"] for claim in claims}
    assert "the coefficient of exp(-52*t) is -4/28561, printed +4/28561" in details["(13) p12"]
    assert [details[f"(13) p1{n}"].count("the sign is wrong") for n in range(2, 6)] == [1, 1, 2, 2]
    assert "change the sign of the term 8/140625*exp(-1125*t)" in details["(26) p22"]
    assert "add the missing term p_02*mu_2" in details["MTSF = N/D"]
    assert "it is not availability(t)" in details["Table 2 read as availability"]
    assert "it is not mttf but mttf[0]" in details["(47) read as the MTTF"]
