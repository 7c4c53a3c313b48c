"""A turn of stage 2: the model's own rounds, with people in place of its mimic phase."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from ug_mesa.agents import Player
from ug_mesa.model import UltimatumModel
from ug_mesa.parameters import DEFAULTS


@dataclass
class Seat:
    """A place in the world. When its agent dies, the next one born takes it."""

    name: str
    offer: float
    demand: float
    wealth: float
    imitates: bool = False  # one of the model's own agents
    story: list[dict[str, Any]] = field(default_factory=list)

    def count(self, *events: str) -> int:
        return sum(entry["event"] in events for entry in self.story)


class SeatedPlayer(Player):
    seat: Seat

    def play(self, responder: Any, prize: float) -> bool:
        accepted = super().play(responder, prize)
        game = {"offer": self.theta, "accepted": accepted}
        self.note("proposed", other=responder.seat.name, **game)
        responder.note("responded", other=self.seat.name, **game)
        return accepted

    def give_birth(self) -> Self:
        child = super().give_birth()
        child.seat = self.model.vacant.pop()
        child.note("reborn", other=self.seat.name)
        self.note("gave birth", other=child.seat.name)
        return child

    def note(self, event: str, **details: Any) -> None:
        self.seat.story.append({"round": self.model.round, "event": event, **details})


class World(UltimatumModel):
    player_class = SeatedPlayer

    def __init__(self, seats: Sequence[Seat], kappa: float, rng: np.random.Generator) -> None:
        super().__init__(
            population=_population(seats), kappa=kappa, rng=rng, collect_distributions=False
        )
        self.round = 0
        self.vacant: list[Seat] = []
        for player, seat in zip(self.agents, seats, strict=True):
            player.seat = seat

    def cost_of_living(self) -> None:
        players = list(self.agents)
        super().cost_of_living()
        dead = [player for player in players if player not in self.agents]
        self.vacant = [player.seat for player in dead]
        for player in dead:
            player.seat.offer, player.seat.demand = player.theta, player.lambda_

    def mimic(self) -> None:
        people = [(p, p.theta, p.lambda_) for p in self.agents if not p.seat.imitates]
        super().mimic()
        for player, offer, demand in people:
            player.theta, player.lambda_ = offer, demand


def play_turn(seats: Sequence[Seat], kappa: float, rounds: int, rng: np.random.Generator) -> None:
    """Play, and leave each seat with its story, its strategy and its wealth."""
    world = World(seats, kappa, rng)
    for round_ in range(1, rounds + 1):
        world.round = round_
        world.step()
        if not world.agents:  # the model would end here, but nobody is to sit out
            for seat in seats:
                seat.wealth = DEFAULTS["initial_B"]
                seat.story.append({"round": round_, "event": "collapse"})
            world = World(seats, kappa, rng)
    for player in world.agents:
        seat = player.seat
        seat.offer, seat.demand, seat.wealth = player.theta, player.lambda_, player.B


def richer_strategies(seats: Sequence[Seat]) -> np.ndarray:
    """The offer and demand to which a whole step of the model's imitation would take each seat."""
    model = UltimatumModel(population=_population(seats), imitation_rate=1, rng=0)
    model.mimic()
    return np.transpose(model.strategies_and_wealth()[:2])


def _population(seats: Sequence[Seat]) -> pd.DataFrame:
    rows = [(seat.offer, seat.demand, seat.wealth) for seat in seats]
    return pd.DataFrame(rows, columns=["theta", "lambda_", "B"])
