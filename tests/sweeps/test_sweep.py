import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from tests.support import people, python
from ug_mesa import Player, UltimatumModel, replay, simulate, summarize, sweep

SMALL = {"n": 20, "rounds": 10, "replications": 4}
GRID = {"kappa": [0.1, 0.4, 1.0]}


def test_replications_differ_and_a_repeated_sweep_matches():
    runs = sweep(GRID, **SMALL)
    assert runs.kappa.tolist() == [0.1] * 4 + [0.4] * 4 + [1.0] * 4
    assert runs.replication.tolist() == [0, 1, 2, 3] * 3
    assert runs.seed.is_unique and runs.mean_theta.dropna().is_unique and runs.seed.max() < 2**49
    assert_frame_equal(runs, sweep(GRID, **SMALL), check_exact=True)
    assert not set(runs.seed) & set(sweep(GRID, seed=1, **SMALL).seed)


def test_a_seed_depends_on_its_own_run_alone():
    alone = sweep({}, kappa=0.4, **SMALL)
    grid = {"n": [30, 20], "pairing": ["own-partner", "matching"], "kappa": np.array([0.4, 0.2])}
    among = sweep(grid, rounds=10, replications=9, prize=1).query(
        "n == 20 and kappa == 0.4 and pairing == 'matching' and replication < 4"
    )
    assert_frame_equal(alone, among.reset_index(drop=True), check_exact=True)


@pytest.mark.parametrize("engine", ["mesa", "compiled"])
@pytest.mark.parametrize("workers", [1, 2])
def test_every_row_is_the_direct_run_collapse_included(engine, workers):
    runs = sweep(GRID, engine=engine, workers=workers, **SMALL)
    assert runs.collapsed.tolist() == [False] * 8 + [True] * 4
    assert runs.mean_theta.isna().equals(runs.collapsed)
    direct = [
        simulate(n=20, rounds=10, kappa=r.kappa, seed=r.seed).summary for r in runs.itertuples()
    ]
    expected = pd.DataFrame(direct).assign(replication=runs.replication)
    assert_frame_equal(runs, expected, check_exact=True)


def test_a_row_replays_from_its_own_cells(tmp_path):
    people([0.5, 0.4, 0.3] * 3, 0.35).to_csv(tmp_path / "start.csv", index=False)
    grid = {"network": [None, "lattice"], "kappa_schedule": [None, {3: 0.4, 5: 0.2}]}
    sweep(grid, population=tmp_path / "start.csv", rounds=9, replications=1, out=tmp_path / "a.csv")
    rows = pd.read_csv(tmp_path / "a.csv")
    assert rows.mean_B.nunique() == 4
    for _, row in rows.iterrows():
        assert replay(row, engine="mesa").summary["mean_B"] == pytest.approx(row.mean_B, rel=1e-14)


@pytest.mark.parametrize("engine", ["mesa", "compiled"])
def test_a_population_is_one_value_and_can_be_swept(engine):
    fair, mean = people([0.5] * 4, 0.1), people([0.2] * 6, 0.1)
    runs = sweep({"population": [fair, mean]}, rounds=3, replications=1, engine=engine, workers=1)
    assert runs.n.tolist() == [4, 6] and runs.mean_theta.tolist() == pytest.approx([0.5, 0.2])
    assert summarize(runs).columns[0] == "population"
    assert sweep({}, population=fair, rounds=3, replications=1).seed[0] == runs.seed[0]
    with pytest.raises(ValueError, match="pass the original object again"):
        replay(runs.iloc[0])
    assert replay(runs.iloc[0], population=fair).summary["mean_B"] == runs.mean_B[0]


def test_own_classes_and_their_own_settings_are_swept_on_two_workers():
    class Pushover(Player):
        def respond(self, offer):
            return True

    class Subsidised(UltimatumModel):
        def __init__(self, subsidy=0.0, **kwargs):
            super().__init__(**kwargs)
            self.subsidy = subsidy

        def cost_of_living(self):
            for player in list(self.agents):
                player.pay(self.kappa - self.subsidy)

    classes = {"model_class": Subsidised, "player_class": Pushover}
    runs = sweep({"subsidy": [0, 0.1]}, workers=2, **classes, **SMALL)
    assert runs.mean_B.tolist() == pytest.approx([5] * 4 + [6] * 4)
    assert replay(runs.iloc[-1], **classes).summary["mean_theta"] == runs.mean_theta.iloc[-1]
    with pytest.raises(ValueError, match="pass it again as model_class"):
        replay(runs.iloc[-1])


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import ug_mesa\n"
        "class Mine(ug_mesa.Player): pass\n"
        "runs = ug_mesa.sweep({}, n=20, rounds=10, replications=4, workers=2, player_class=Mine)\n"
        "print(runs.mean_theta.tolist())\n"
    )
    assert python(script).strip() == str(sweep({}, workers=1, **SMALL).mean_theta.tolist())


@pytest.mark.parametrize(
    ("grid", "options", "message"),
    [
        ({"kappa": []}, {}, "kappa has no values"),
        ({"kappa": [0.1, 40]}, {}, "kappa must be"),
        ({"kappa": [0.1]}, {"kappa": 0.2}, "both swept and held fixed"),
        ({"seed": [1, 2]}, {}, "cannot be swept"),
        ([0.1], {}, "must map settings to values"),
        ({"n": range(2, 10**12)}, {}, "limit is 100,000"),
        ({"n": range(2, 999), "rounds": range(999)}, {}, "996,003 points"),
        ({}, {"replications": 2_000_000}, "GB in memory.*give a result folder"),
        (GRID, {"replications": 10**7, "out": "x"}, "30,000,000 runs, about 1.5 GB"),
        (GRID, {"n": 10**7, "keep_agents": True, "out": "x"}, "stored rows.* GB on disk"),
        ({}, {"keep_history": True}, "give a result folder"),
        ({}, {"keep_history": True, "out": "x.csv"}, "give a result folder"),
        ({}, {"workers": 0}, "workers must be"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(grid, options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=message):
        sweep(grid, **options)
    assert not list(tmp_path.iterdir())


def test_a_summary_leaves_collapsed_runs_out_and_counts_them():
    runs = sweep({"kappa": [0.6, 1.0]}, n=30, rounds=30, replications=40)
    some, dead = summarize(runs).to_dict("records")
    offers = runs.query("not collapsed").mean_theta
    assert 2 < len(offers) < 40
    assert (some["runs"], some["collapse_rate"]) == (40, pytest.approx(1 - len(offers) / 40))
    assert some["mean_theta"] == pytest.approx(offers.mean())
    expected = stats.ttest_1samp(offers, 0).confidence_interval()
    assert (some["mean_theta_low"], some["mean_theta_high"]) == pytest.approx(expected)
    assert summarize(runs, interval="runs").mean_theta_high[0] == np.quantile(offers, 0.95)
    assert dead["collapse_rate"] == 1 and np.isnan(dead["mean_theta"])
