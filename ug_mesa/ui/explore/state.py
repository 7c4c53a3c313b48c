"""What one visitor is doing on the Explore page."""

from typing import Any

import pandas as pd

from ug_mesa import published
from ug_mesa.errors import InputError
from ug_mesa.plots.run import plot_run
from ug_mesa.plots.style import png_of
from ug_mesa.simulation import Run
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.playback import Playback
from ug_mesa.ui.recipe import Recipe

CHEAP, DEAR = published.TABLE_1_KAPPAS
PRESETS: dict[str, dict[str, float]] = {
    "Cheap living": {"kappa": CHEAP},
    "Dear living": {"kappa": DEAR},
    "Brink of collapse": {"kappa": 0.6},
    "Instant imitation": {"imitation_rate": published.IMITATION_RATE},
}


class Exploration:
    def __init__(self) -> None:
        self.start = Recipe()  # what Reset goes back to
        self.recipe = self.start  # what repeats this run, with the moves of kappa so far
        self.errors: dict[str, str] = {}  # by field, or "link"
        self.playback = Playback(lambda: [LiveRun(self.start.seed, **self.start.keywords())])

    @property
    def run(self) -> LiveRun:
        return self.playback.runs[0]

    def open_link(self, query: str) -> None:
        try:
            recipe = Recipe.from_link(query)
        except InputError as error:
            self.errors = {"link": f"This link was not opened: {error}"}
        else:
            if recipe != self.recipe:  # as it is on coming back to the page
                self.restart(recipe)

    def use_preset(self, name: str) -> None:
        self.restart(Recipe(self.start.seed).changed(PRESETS[name]))

    def change(self, name: str, value: Any) -> None:
        """Apply what was put into a field, or note why not."""
        try:
            changed = self.start.changed({name: value})
            if name == "kappa" and self.run.round and not self.run.over:
                self._move_kappa(changed.settings.kappa)
                self.start, self.errors = changed, {}
            else:
                self.restart(changed)
        except InputError as error:
            self.errors = {name: str(error)}

    def restart(self, recipe: Recipe | None = None) -> None:
        self.recipe = self.start = recipe or self.start
        self.errors = {}
        self.playback.reset()

    def csv(self) -> bytes:
        return self.run.history().to_csv(index=False).encode()

    def figure(self) -> bytes:
        agents = pd.DataFrame(self.run.model.distributions._asdict())
        return png_of(lambda: plot_run(Run(self.run.history(), agents, summary={})))

    def _move_kappa(self, kappa: float) -> None:
        """From the next round on, by way of the schedule, so that a link repeats it exactly."""
        schedule = self.recipe.settings.kappa_schedule
        changes = dict(schedule.changes if schedule else ()) | {self.run.round + 1: kappa}
        self.recipe = self.recipe.changed({"kappa_schedule": changes})
        self.run.model.settings = self.recipe.settings
        self.run.model.kappa = kappa
