"""A class's own strategies, at play in the model."""

import pandas as pd

from ug_mesa import published
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.charts.playback import Playback
from ug_mesa.ui.recipe import CAPS

SEED = 1


class ClassAtPlay:
    def __init__(self, agents: pd.DataFrame) -> None:
        too_many = len(agents) > CAPS["n"]
        self.agents = agents.sample(CAPS["n"], random_state=SEED) if too_many else agents
        self.kappa = published.TABLE_1_KAPPAS[0]
        self.playback = Playback(lambda: [LiveRun(SEED, population=self.agents, kappa=self.kappa)])

    def set_kappa(self, kappa: float) -> None:
        """From the next round on."""
        self.kappa = kappa
        if self.playback.round:
            self.playback.runs[0].model.kappa = kappa
        else:
            self.restart()

    def restart(self, kappa: float | None = None) -> None:
        self.kappa = self.kappa if kappa is None else kappa
        self.playback.reset()
