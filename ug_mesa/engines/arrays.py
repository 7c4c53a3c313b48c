"""What the engines that keep their agents in arrays have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ug_mesa.engines.outcome import Outcome, recorded
from ug_mesa.parameters import Settings
from ug_mesa.rules.jit import Array
from ug_mesa.rules.measures import Events, Measures, measure
from ug_mesa.rules.phases import Agents, rules_of
from ug_mesa.rules.places import places_for
from ug_mesa.rules.ranking import ranking_for
from ug_mesa.rules.start import draw_start


class ArrayRun(ABC):
    """A run in progress. The living come first in each array, from the oldest to the youngest."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self.settings = settings
        self.rules = rules_of(settings)
        self.ranking = ranking_for(settings.n)
        self.rng = np.random.default_rng(seed)
        self._begin()

    def restart(self, seed: int) -> None:
        """Begin another run. Numba is slow to meet a new generator, so this one is reseeded."""
        self.rng.bit_generator.state = np.random.PCG64(seed).state
        self._begin()

    def _begin(self) -> None:
        theta, lambda_, B, edges = draw_start(self.settings, self.rng)
        self.agents = Agents(theta, lambda_, B)
        self.places = None if edges is None else places_for(len(B), edges)
        self.living = len(B)
        self.round = 0
        self.deaths = 0

    @abstractmethod
    def play(self, kappas: Array, history: Array) -> None:
        """Play a round for each kappa, or until a collapse, keeping the counters up to date.

        Round after round is measured into the rows of `history`. If it has only one row, that
        takes the last round played.
        """

    @property
    def theta(self) -> Array:
        return self.agents.theta[: self.living]

    @property
    def lambda_(self) -> Array:
        return self.agents.lambda_[: self.living]

    @property
    def B(self) -> Array:
        return self.agents.B[: self.living]

    @property
    def collapsed(self) -> bool:
        return self.living == 0

    def advance(self, rounds: int, keep_all: bool = False) -> Array:
        """Play on. Return the measures of the last round played, or of all, a row each."""
        first = self.round + 1
        kappas = np.full(rounds, self.settings.kappa_at(first))
        if schedule := self.settings.kappa_schedule:
            for start, kappa in schedule.changes:
                if start > first:
                    kappas[start - first :] = kappa
        history = np.empty((rounds if keep_all else 1, len(Measures._fields)))
        if rounds and not self.collapsed:
            self.play(kappas, history)
        return history[: self.round - first + 1]

    def finish(self, rounds: int, every: int | None, report: Callable[[int], object]) -> Outcome:
        """Play a new run to its end, recording every k-th round, or with None only the last.

        `report` hears of the round reached several times a second, and may raise to stop the run.
        """
        parts = [self._measure_start()] if every or not rounds else []
        while self.round < rounds and not self.collapsed:
            rows = self.advance(min(self._stride(), rounds - self.round), keep_all=bool(every))
            ended = self.round == rounds or self.collapsed
            parts.append(recorded(rows, every, ended))
            report(self.round)
        nodes = None if self.places is None else self.places.node[: self.living]
        return Outcome(np.concatenate(parts), self.theta, self.lambda_, self.B, nodes, self.deaths)

    def _stride(self) -> int:
        """The rounds that take about a tenth of a second."""
        size = self.settings.n + (0 if self.places is None else len(self.places.links.members))
        return max(1, min(4_000_000 // size, 10_000))

    def _measure_start(self) -> Array:
        rows = np.empty((1, len(Measures._fields)))
        measure(0, self.settings.kappa, *self.agents, Events(), self.ranking, rows[0])
        return rows
