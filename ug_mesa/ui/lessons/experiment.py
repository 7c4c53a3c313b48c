"""A live run with one setting to turn, and many runs to check it against."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import pandas as pd
import solara

from ug_mesa import published
from ug_mesa.sweeps import sweep
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.playback import Playback, Transport
from ug_mesa.ui.widgets import Box, Button, Stats, use_kept, use_redraw
from ug_mesa.ui.widgets.settings import SettingField


class Experiment:
    """With a `control` value, a second population plays beside the first from the same seed."""

    def __init__(self, setting: str, value: float, control: float | None = None) -> None:
        self.setting, self.value, self.control, self.seed = setting, value, control, 1
        self.playback = Playback(self._start)

    def change(self, value: float) -> None:
        self.value = value
        self.playback.reset()
        self.playback.toggle()

    def reseed(self) -> None:
        self.seed += 1
        self.change(self.value)

    def field(self, redraw: Callable, **options: Any) -> None:
        SettingField(self.setting, self.value, redraw(self.change), **options)
        Button("Play with other players", redraw(self.reseed), icon="dice-5")

    def toolbar(self, redraw: Callable, numbers: Mapping[str, str]) -> None:
        with Box("ug-row ug-spread"):
            Transport(self.playback, redraw)
            Stats(numbers)

    def _start(self) -> list[LiveRun]:
        values = [self.value] if self.control is None else [self.value, self.control]
        return [LiveRun(self.seed, **{self.setting: value}) for value in values]


def use_experiment(lesson: str, make: Callable[[], Experiment]) -> tuple[Experiment, Callable]:
    experiment = use_kept(lesson, make)
    solara.use_effect(lambda: experiment.playback.pause, [])
    return experiment, use_redraw()


@cache
def many_runs(kappas: tuple[float, ...]) -> pd.DataFrame:
    """A sweep at the paper's size, made once for all visitors."""
    return sweep({"kappa": kappas}, replications=published.REPLICATIONS, workers=1, progress=False)
