"""The paper's sweep over kappa, a few runs at a time."""

import time
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ug_mesa import published
from ug_mesa.engines.runner import Runner
from ug_mesa.errors import InputError
from ug_mesa.parameters import RUN_DEFAULTS, SweepOptions
from ug_mesa.sweeps.batches import Batch, run_batch
from ug_mesa.sweeps.study import Study
from ug_mesa.ui.charts.live_run import FRAME_SECONDS
from ug_mesa.ui.recipe import Recipe, capped, python_call

GRID = {"kappa": list(published.KAPPAS)}
CAPS = {"n": 1_000, "replications": 500}


class LiveSweep:
    """Its rows are those that `sweep` gives for the same settings and seed."""

    def __init__(self) -> None:
        self.recipe = Recipe(seed=RUN_DEFAULTS["seed"])
        self.replications = published.REPLICATIONS
        self.errors: dict[str, str] = {}
        self.beat = 0
        self._clear()

    @property
    def total(self) -> int:
        return self.replications * len(published.KAPPAS)

    @property
    def done(self) -> bool:
        return len(self.rows) == self.total

    def change(self, name: str, value: Any) -> None:
        try:
            if name == "replications":
                self.replications = capped(name, SweepOptions.check_value(name, value), CAPS)
            else:
                recipe = self.recipe.changed({name: value})
                capped("n", recipe.settings.n, CAPS)
                self.recipe = recipe
        except InputError as error:
            self.errors = {name: str(error)}
        else:
            self.errors = {}
            self._clear()

    def start(self) -> None:
        """Go on after a cancel, or begin again after the end."""
        if self.done:
            self._clear()
        self.running = True

    def cancel(self) -> None:
        self.running = False

    def tick(self) -> None:
        self.beat += 1
        deadline = time.perf_counter() + FRAME_SECONDS
        while self.running:
            self.rows += run_batch(next(self._to_do)).runs
            self.running = not self.done
            if time.perf_counter() >= deadline:
                return

    def pick(self, row: int) -> None:
        self.picked = row

    def recipe_of(self, row: int) -> Recipe:
        return self.recipe.changed({name: self.rows[row][name] for name in ("kappa", "seed")})

    def csv(self) -> bytes:
        table = pd.DataFrame(sorted(self.rows, key=lambda row: row["kappa"]))
        return table.to_csv(index=False).encode()

    def python(self) -> str:
        options = {"replications": self.replications, "seed": self.recipe.seed}
        call = python_call("sweep", GRID, **self._fixed_settings(), **options)
        return f"from ug_mesa import summarize, sweep\n\nruns = {call}\nprint(summarize(runs))"

    def _clear(self) -> None:
        self.rows: list[dict[str, Any]] = []
        self.running = False
        self.picked = 0
        self._to_do = _single_runs(self._fixed_settings(), self.replications, self.recipe.seed)

    def _fixed_settings(self) -> dict[str, Any]:
        return {name: value for name, value in self.recipe.keywords().items() if name != "kappa"}


def _single_runs(settings: dict[str, Any], replications: int, seed: int) -> Iterator[Batch]:
    """Across the kappas first, so that all the distributions fill in together."""
    options = SweepOptions.parse({"replications": replications, "seed": seed})
    study = Study(GRID, settings, options, Runner())
    points = [(point, study.seeds(point).tolist()) for point in study.points()]
    for replication in range(replications):
        for point, seeds in points:
            yield Batch(study.runner, options, point, [replication], [seeds[replication]])
