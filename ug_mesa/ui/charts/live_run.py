"""A model being watched: stepped a little at a time, with its history ready to draw."""

import time
from typing import Any

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.model import UltimatumModel
from ug_mesa.ui.charts.marks import round_up

MAX_ROUNDS = 20_000
FRAME_SECONDS = 0.05  # of computing, after which the page gets its turn
POINTS = 300  # on a line, however long the run


class LiveRun:
    def __init__(self, seed: int, **settings: Any) -> None:
        self.model = UltimatumModel(rng=seed, collect_distributions=False, **settings)
        self.round = 0
        self.kappa_changes: dict[int, float] = {}  # by the round in which each came into force
        self.wealth_limit = 1.0
        self._names = self.model.measures._fields
        self._rows = np.empty((MAX_ROUNDS + 1, len(self._names)))
        self._record()

    @property
    def collapsed(self) -> bool:
        return self.model.measures.population == 0

    @property
    def over(self) -> bool:
        return self.collapsed or self.round == MAX_ROUNDS

    @property
    def horizon(self) -> float:
        """Where the time axis ends."""
        return published.ROUNDS if self.round <= published.ROUNDS else round_up(self.round)

    def advance(self, rounds: int) -> None:
        """Play up to `rounds` rounds: fewer if they would hold up the page."""
        deadline = time.thread_time() + FRAME_SECONDS
        for _ in range(rounds):
            if self.over:
                return
            kappa = self.model.measures.kappa
            self.model.step()
            self.round += 1
            self._record()
            if self.model.measures.kappa != kappa:
                self.kappa_changes[self.round] = self.model.measures.kappa
            if time.thread_time() > deadline:
                return

    def history(self) -> pd.DataFrame:
        table = pd.DataFrame(self._rows[: self.round + 1], columns=self._names)
        return table.astype(dict.fromkeys(["round", "population", "deaths", "births"], int))

    def trace(self) -> dict[str, np.ndarray]:
        """The history by column, averaged over blocks of rounds once it is long."""
        rows = self._rows[: self.round + 1]
        block = int(np.ceil(self.horizon / POINTS))
        starts = np.r_[0, 1 : len(rows) : block]  # round 0 has no games, so it stays apart
        means = np.add.reduceat(rows, starts) / np.diff(starts, append=len(rows))[:, None]
        return dict(zip(self._names, means.T, strict=True))

    def _record(self) -> None:
        self._rows[self.round] = self.model.measures
        # The wealth axis grows in a few large steps, and never shrinks.
        richest = self.model.distributions.B.max(initial=0)
        if richest >= self.wealth_limit:
            self.wealth_limit = round_up((2 if self.round else 4) * richest)
