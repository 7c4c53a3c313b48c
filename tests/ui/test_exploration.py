import gc
import io
import json
import tracemalloc
import weakref
from types import SimpleNamespace
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.image import imread

from ug_mesa import simulate
from ug_mesa.inputs.networks import NETWORKS
from ug_mesa.inputs.population import MAX_WEALTH
from ug_mesa.ui.charts import live_run
from ug_mesa.ui.charts import views as charts
from ug_mesa.ui.charts.dashboard import headlines, story
from ug_mesa.ui.charts.network import network_chart
from ug_mesa.ui.explore.state import Exploration


def opened(query=""):
    state = Exploration()
    state.open_link(query)
    assert not state.errors
    return state


def play_to(state, last):
    while state.run.round < last and not state.run.over:
        state.run.advance(last - state.run.round)


def all_charts(run):
    drawers = (charts.plane, charts.strategies, charts.deals, charts.deaths)
    return [*charts.histograms(run), *(draw(run) for draw in drawers)]


def test_a_run_with_moved_kappa_repeats_from_its_link_and_its_python():
    state = opened("kappa=0.2&network=lattice&mutation=0.02&kappa_schedule=21:0.05,35:0.3&seed=5")
    for when, kappa in [(10, 0.9), (10, 0.45), (20, 0.35), (30, 0.1)]:
        play_to(state, when)
        state.change("kappa", kappa)
    play_to(state, 40)
    watched = state.run.history()
    assert list(watched["kappa"]) == [0.2] * 11 + [0.45] * 10 + [0.35] * 10 + [0.1] * 4 + [0.3] * 6

    again = opened(state.recipe.link()[2:])
    play_to(again, 40)
    pd.testing.assert_frame_equal(again.run.history(), watched)
    namespace = {}
    exec(state.recipe.python(40), namespace)
    pd.testing.assert_frame_equal(namespace["run"].history, watched)
    marked = [m["at"] for m in charts.deals(again.run)["marks"] if m["kind"] == "rule"]
    assert marked == [11, 21, 31, 35]


def test_two_resets_keep_the_controls_and_the_previous_run():
    state = opened()
    state.change("n", 50)
    play_to(state, 5)
    state.change("kappa", 0.3)
    state.restart()
    state.restart()
    model = state.run.model
    assert (model.steps, len(model.agents), model.kappa) == (0, 50, 0.3)
    assert model.settings.kappa_schedule is None
    assert list(state.playback.previous["round"]) == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize("typed", ["-1", "abc", "1.5", "9" * 30])
def test_a_bad_seed_gets_a_message_and_leaves_the_run(typed):
    state = opened("seed=100")
    play_to(state, 2)
    state.change("seed", typed)
    assert "seed must be a whole number" in state.errors["seed"]
    assert state.run.round == 2
    state.restart()
    assert (state.run.model.seed, state.errors) == (100, {})


def test_play_pauses_once_at_the_end_of_the_papers_runs():
    playback = opened("n=20").playback
    playback.set_speed("Fastest")
    playback.step()
    playback.toggle()
    while playback.playing:
        playback.tick()
    playback.tick()  # one that was on its way when the run paused
    assert playback.round == 300
    playback.toggle()
    playback.tick()
    assert playback.round > 300 and playback.playing


def test_late_frames_cover_more_rounds_up_to_a_limit(monkeypatch):
    state, rounds = opened("n=20"), []
    clock = SimpleNamespace(perf_counter=iter([0, 0.01, 0.14, 60]).__next__)
    monkeypatch.setattr("ug_mesa.ui.charts.playback.time", clock)
    monkeypatch.setattr(live_run, "FRAME_SECONDS", 60)
    state.playback.toggle()
    for _ in range(3):
        state.playback.tick()
        rounds.append(state.run.round)
    assert rounds == [1, 1 + 3, 1 + 3 + 10]


def test_a_frame_stops_computing_when_its_time_is_up(monkeypatch):
    monkeypatch.setattr(live_run, "FRAME_SECONDS", -1)
    run = opened().run
    run.advance(100)
    assert run.round == 1


def test_a_run_ends_at_the_cap(monkeypatch):
    monkeypatch.setattr(live_run, "MAX_ROUNDS", 3)
    state = opened()
    play_to(state, 10)
    assert state.run.round == 3 and state.playback.over


def test_from_round_10_to_5000_memory_grows_only_by_the_historys_rows():
    state = opened("n=50")
    play_to(state, 10)
    all_charts(state.run)
    tracemalloc.start()
    for last in range(100, 5001, 100):
        play_to(state, last)
        all_charts(state.run)
    gc.collect()
    grown, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert state.run.round == 5000
    assert grown < 5000 * 600  # a round's three distributions alone would take 1,200 bytes


def test_a_frame_at_round_5000_is_no_larger_than_at_300_and_old_runs_are_freed():
    state, sizes = opened("n=20"), []
    for last in (300, 5000):
        play_to(state, last)
        sizes.append(len(json.dumps(all_charts(state.run))))
    assert state.run.round == 5000
    assert sizes[1] < 1.2 * sizes[0]
    # Thinning averages the rounds, so no death goes missing from the line.
    deaths = state.run.trace()["deaths"]
    assert 17 * deaths.sum() == pytest.approx(state.run.history()["deaths"].sum())

    model = weakref.ref(state.run.model)
    state.restart()
    gc.collect()
    assert model() is None


@pytest.mark.parametrize("query", ["kappa=1", "kappa=1&network=ring", "kappa=0.4&n=2&seed=2"])
def test_a_collapse_is_explained_and_can_be_drawn_and_saved(query):
    state = opened(query)
    play_to(state, 300)
    run = state.run
    assert f"died in round {len(run.history()) - 1}." in story(run)
    assert ("Too few deals" in story(run)) == (run.model.kappa < 0.5)
    assert headlines(run)["Mean offer"] == "–"
    json.dumps(all_charts(run), allow_nan=False)
    assert imread(io.BytesIO(state.figure())).std() > 0


def test_the_csv_is_the_history():
    state = opened("kappa=0.4&seed=3")
    play_to(state, 20)
    expected = simulate(kappa=0.4, seed=3, rounds=20).history
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(state.csv())), expected)


@pytest.mark.parametrize("n", [100, 400])
@pytest.mark.parametrize("network", NETWORKS)
def test_each_node_has_the_shade_of_its_players_offer(network, n):
    settings = {"network": network, "n": n, "kappa": 0.3, "reproduction": False}
    run = live_run.LiveRun(2, **settings)
    while run.round < 6:
        run.advance(1)
    agents = simulate(seed=2, rounds=6, **settings).agents
    assert 0 < len(agents) < n
    expected = np.full(n, -1)
    expected[agents["node"]] = agents["theta"] * 16
    assert network_chart(run)["marks"][-1]["shade"] == list(expected)


@given(
    prize=st.floats(1e-100, 1e6),
    initial_B=st.floats(1e-100, MAX_WEALTH),
    kappa=st.floats(0, 1),
    n=st.integers(2, 9),
)
def test_any_run_that_a_visitor_may_ask_for_can_be_drawn(**values):
    state = opened(urlencode(values))
    play_to(state, 2)
    specs = all_charts(state.run)
    json.dumps(specs, allow_nan=False)
    assert all(sum(spec["marks"][0]["y"]) == len(state.run.model.agents) for spec in specs[:3])
