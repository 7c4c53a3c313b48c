import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.ui.driving import button, chart, stat
from ug_mesa import published, sweep
from ug_mesa.ui.sweep import panels as sweep_charts
from ug_mesa.ui.sweep import state as live_sweep
from ug_mesa.ui.sweep.state import LiveSweep


def test_the_page_runs_the_sweep_that_its_python_runs(monkeypatch):
    monkeypatch.setattr(live_sweep, "FRAME_SECONDS", 0)
    live = LiveSweep()
    for name, value in {"replications": 3, "n": 4, "seed": "9", "mutation": 0.02}.items():
        live.change(name, value)
    live.start()
    live.tick()
    live.cancel()
    live.tick()
    assert len(live.rows) == 1
    live.start()
    while live.running:
        live.tick()
    namespace = {}
    exec(live.python(), namespace)
    expected = pd.read_csv(io.StringIO(namespace["runs"].to_csv(index=False)))
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(live.csv())), expected)

    runs = sweep_charts.surviving_runs(live)
    assert len(runs) == (~expected["collapsed"]).sum() < 30
    last = runs.iloc[-1]
    assert sweep_charts.nearest_run(runs, "theta", last["x"], last["mean_theta"]) == last.name


@pytest.mark.parametrize(("name", "value"), [("n", 1001), ("replications", 501), ("seed", "x")])
def test_too_much_or_nonsense_gets_a_message(name, value):
    live = LiveSweep()
    live.change(name, value)
    assert name in live.errors[name]
    assert live.python() == LiveSweep().python()


@pytest.mark.browser
def test_sweep_cancel_and_watch_a_run(visit):
    page = visit("/sweep")
    replications = page.get_by_label("Runs at each κ")
    replications.press("End")
    expect(stat(page, "Runs")).to_have_text("0 of 5,000")
    button(page, "Run the sweep").click()
    expect(stat(page, "Runs")).not_to_have_text("0 of 5,000")
    button(page, "Cancel").click()
    expect(button(page, "Continue")).to_be_visible()

    replications.press("Home")
    button(page, "Run the sweep").click()
    expect(stat(page, "Runs")).to_have_text("100 of 100")
    runs = sweep({"kappa": published.KAPPAS}, replications=10, progress=False)
    low, high = 100 * np.quantile(runs.query("kappa == 0.4")["mean_theta"].dropna(), [0.05, 0.95])
    row = page.locator("tr", has_text="Offer, κ = 0.4").locator("td")
    expect(row).to_have_text(["Offer, κ = 0.4", f"{low:.0f}–{high:.0f}%", "28–41%"])

    chart(page, "offers").click()
    expect(page.get_by_label("Run number")).not_to_have_value("0")
    page.get_by_role("link", name="Watch it in Explore").click()
    page.get_by_label("Speed").select_option("Fastest")
    watched = runs.set_index("seed").loc[int(page.get_by_label("Seed").input_value())]
    button(page, "Play").click()
    expect(stat(page, "Round")).to_have_text("300")
    expect(stat(page, "Mean wealth")).to_have_text(f"{watched['mean_B']:.1f}")

    page.go_back()
    expect(stat(page, "Runs")).to_have_text("100 of 100")
