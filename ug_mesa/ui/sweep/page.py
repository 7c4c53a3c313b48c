"""The Sweep page: the paper's main experiment, run while you watch."""

from collections.abc import Callable
from functools import partial

import solara

from ug_mesa import published
from ug_mesa.ui.charts.chart import Chart
from ug_mesa.ui.recipe import Recipe, default
from ug_mesa.ui.sweep import panels as charts
from ug_mesa.ui.sweep.state import CAPS, LiveSweep
from ug_mesa.ui.widgets import (
    Box,
    Button,
    Download,
    Fold,
    Link,
    Metronome,
    Notice,
    Repeat,
    Slider,
    Stats,
    Table,
    Text,
    use_kept,
    use_redraw,
)
from ug_mesa.ui.widgets.settings import SeedField, SettingField

FOLDED = ("network", "mutation", "pairing", "newborn", "reproduction")
EXPLANATION = (
    f"Each dot is a run of {published.ROUNDS} rounds; collapsed runs are left out. The imitation "
    f"rate {default('imitation_rate'):g} was fitted to the paper's ranges. The paper itself "
    f"states {published.IMITATION_RATE:g}: try it."
)


@solara.component
def Page() -> None:
    sweep, redraw = use_kept("sweep", LiveSweep), use_redraw()
    solara.use_effect(lambda: sweep.cancel, [])
    runs, made = charts.surviving_runs(sweep), len(sweep.rows)

    def pick(trait: str, kappa: float, share: float) -> None:
        if len(runs):
            sweep.pick(charts.nearest_run(runs, trait, kappa, share))

    with Box("ug-page stage-first", "main"):
        Text("Sweep", "h1", "ug-unseen")
        with Box("ug-side ug-card ug-stack", "aside", aria_label="Settings"):
            Fields(sweep, redraw, sweep.recipe, sweep.replications, sweep.errors)
            _picker(sweep, redraw)
            with Box("ug-pair ug-last"):
                Repeat(label="In Python", code=sweep.python(), event_opened=lambda _: None)
                if made:
                    Download("Data (CSV)", "ug-mesa-sweep.csv", sweep.csv)
        with Box():
            with Box("ug-row ug-spread"):
                with Box("ug-row ug-grow"):
                    _start_button(sweep, redraw)
                    Box("", "progress", value=str(made), max=str(sweep.total), aria_label="Runs")
                Stats(
                    {"Runs": f"{made:,} of {sweep.total:,}", "Collapsed": f"{made - len(runs):,}"}
                )
            Notice(EXPLANATION)
            with Box("ug-charts ug-results"):
                for trait in charts.WORDS:
                    spec = charts.distributions(
                        runs, trait, None if sweep.running else sweep.picked
                    )
                    Chart(spec, on_pick=redraw(partial(pick, trait)))
                Chart(charts.wealth(runs))
                Chart(charts.toll(runs))
                with Box("ug-card"):
                    Table("Middle 90% of runs", ["", "Here", "The paper"], charts.comparison(runs))
        tick = redraw(lambda _: sweep.tick())
        Metronome(running=sweep.running, beat=sweep.beat, interval=0, event_tick=tick)


@solara.component
def Fields(
    sweep: LiveSweep, redraw: Callable, recipe: Recipe, replications: int, errors: dict[str, str]
) -> None:
    def setter(name: str) -> Callable:
        return redraw(partial(sweep.change, name))

    def field(name: str, **options: object) -> None:
        value = recipe.settings.labels()[name]
        SettingField(name, value, setter(name), errors.get(name, ""), **options)

    with Box():
        Text("The paper's experiment", "h2", "ug-heading")
        Text("Where do offers and demands end up, at each cost of living?")
        Text("These clear the results", "h2", "ug-heading")
        stops = (10, 20, 50, 100, 200, CAPS["replications"])
        Slider("Runs at each κ", replications, setter("replications"), stops=stops)
        field("n", stops=(20, 50, 100, 150, 300, 500, CAPS["n"]))
        field("imitation_rate")
        SeedField(recipe.seed, setter("seed"), errors.get("seed", ""))
        with Fold("More settings"):
            for name in FOLDED:
                field(name)


def _start_button(sweep: LiveSweep, redraw: Callable) -> None:
    if sweep.running:
        Button("Cancel", redraw(sweep.cancel), icon="stop", primary=True)
    else:
        label = "Continue" if sweep.rows and not sweep.done else "Run the sweep"
        Button(label, redraw(sweep.start), icon="play", primary=True)


def _picker(sweep: LiveSweep, redraw: Callable) -> None:
    Text("Watch a run", "h2", "ug-heading")
    with Box():
        if not sweep.rows or sweep.running:
            Text("Run the sweep, then click any dot.", classes="ug-muted")
            return
        Text("Click any dot, or slide to a run.", classes="ug-muted")
        index = sweep.picked
        Slider(
            "Run number", index, redraw(sweep.pick), high=len(sweep.rows) - 1, step=1, eager=True
        )
        row = sweep.rows[index]
        ending = (
            f"everyone died by round {row['rounds_run']}"
            if row["collapsed"]
            else f"offers ended at {row['mean_theta']:.0%}, demands at {row['mean_lambda']:.0%}"
        )
        Text(f"At κ = {row['kappa']:g}, {ending}.")
        Link(label="Watch it in Explore", to=sweep.recipe_of(index).link(), look="ug-button")
