"""The Explore page: one run of the Mesa model, live."""

from collections.abc import Callable
from functools import partial

import solara

from ug_mesa import published
from ug_mesa.ui.charts.dashboard import Dashboard
from ug_mesa.ui.explore.state import PRESETS, Exploration
from ug_mesa.ui.recipe import NAMES, Recipe
from ug_mesa.ui.widgets import Box, Button, Download, Fold, Link, Repeat, Text, use_kept, use_redraw
from ug_mesa.ui.widgets.settings import SeedField, SettingField

IN_SIGHT = ("n", "imitation_rate", "network")


@solara.component
def Page() -> None:
    state, redraw = use_kept("explore", Exploration), use_redraw()
    query = solara.use_router().search
    solara.use_memo(lambda: state.open_link(query) if query else None, [query])
    solara.use_effect(lambda: state.playback.pause, [])

    with Box("ug-page stage-first", "main"):
        Text("Explore", "h1", "ug-unseen")
        # Its arguments stay the same from frame to frame, so playing does not render it again.
        Panel(state, redraw, state.start, state.recipe, state.run.model.kappa, state.errors)
        alarm = "" if state.run.round else state.errors.get("link", "")
        Dashboard(state.playback, redraw, state.restart, alarm)


@solara.component
def Panel(
    state: Exploration,
    redraw: Callable,
    start: Recipe,
    recipe: Recipe,
    kappa: float,
    errors: dict[str, str],
) -> None:
    values = start.settings.labels() | {"kappa": kappa}

    def field(name: str) -> None:
        change = redraw(partial(state.change, name))
        SettingField(name, values[name], change, errors.get(name, ""))

    with Box("ug-side ug-card ug-stack", "aside", aria_label="Settings"):
        with Box("ug-stack ug-first"):
            Text("Start from", "h2", "ug-heading")
            with Box("ug-pair"):
                for name, preset in PRESETS.items():
                    chosen = recipe == Recipe(start.seed).changed(preset)
                    Button(name, redraw(partial(state.use_preset, name)), pressed=chosen)
            Text("Move it while the run plays", "h2", "ug-heading")
            field("kappa")

        Text("These restart the run", "h2", "ug-heading")
        for name in IN_SIGHT:
            field(name)
        SeedField(start.seed, redraw(partial(state.change, "seed")), errors.get("seed", ""))
        Button("New seed", redraw(partial(state.change, "seed", "")), icon="dice-5")
        with Fold("More settings"):
            for name in NAMES:
                if name not in ("kappa", *IN_SIGHT):
                    field(name)

        with Box("ug-stack ug-last"):
            Link(label="New to the game? Take five short lessons", to="/lessons", look="ug-muted")
            Takeaways(state, recipe)


@solara.component
def Takeaways(state: Exploration, recipe: Recipe) -> None:
    rounds, set_rounds = solara.use_state(0)
    with Box("ug-pair"):
        Download("Data (CSV)", "ug-mesa-run.csv", state.csv)
        Download("Figure (PNG)", "ug-mesa-run.png", state.figure)
    Repeat(
        label="Repeat this run: link, Python",
        link=recipe.link(),
        code=recipe.python(rounds or published.ROUNDS),
        event_opened=lambda _: set_rounds(state.run.round),
    )
