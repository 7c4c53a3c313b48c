import json

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from tests.support import cli
from ug_mesa import theory

QUICK = ["--rounds", 20, "--replications", 5, "--resolution", 8]


def test_json_and_files_hold_what_python_returns(tmp_path):
    share = "--newborn-share", 0.25
    files = ["--history", tmp_path / "h.csv", "--landscape", tmp_path / "l.csv"]
    printed = json.loads(cli("theory", "--kappa", 0.3, *share, *QUICK, *files, "--json").stdout)
    found, history = (
        theory.estimate(0.3, 20, replications=5, newborn_share=0.25),
        theory.mean_field(0.3, 20, resolution=8, newborn_share=0.25),
    )
    assert printed["critical_kappa"] == theory.critical_kappa()
    assert printed["best_gain"] == pytest.approx(0.075)
    assert printed["delayed_wealth"] == pytest.approx(52)
    assert printed["estimate"] == {trait: list(ends) for trait, ends in found.intervals.items()}
    assert printed["mean_field"]["deaths_per_capita"] == history["deaths"].sum()
    assert_frame_equal(pd.read_csv(tmp_path / "h.csv"), history)
    assert_frame_equal(pd.read_csv(tmp_path / "l.csv"), found.to_frame())


def test_the_text_is_ascii_and_kappa_has_its_default():
    text = cli("theory", *QUICK, "--density", "mean-field").stdout
    assert text.isascii()
    assert all(part in text for part in ("at kappa 0.1", "0.26246", "mean-field densities"))


def test_a_collapse_is_a_result():
    result = cli("theory", "--kappa", 1, "--json")
    printed = json.loads(result.stdout, parse_constant=pytest.fail)
    assert (result.exit_code, printed["estimate"]) == (0, None)
    assert printed["mean_field"]["collapsed"]
    assert "no strategy survives" in cli("theory", "--kappa", 1).stdout


@pytest.mark.parametrize(
    ("flag", "value"), [("kappa", "dear"), ("density", "x"), ("rounds", -1), ("resolution", 128)]
)
def test_bad_input_exits_2_and_is_named(flag, value):
    result = cli("theory", f"--{flag}", value)
    assert (result.exit_code, result.stdout) == (2, "")
    assert flag in result.stderr
