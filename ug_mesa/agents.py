"""The agent: what it offers, what it accepts, what it pays and what it passes on."""

from typing import Self

import mesa
from mesa.discrete_space import CellAgent

from ug_mesa.rules.life import CRUMB, mutated


class Player(CellAgent):
    """A player of the Ultimatum Game. Subclass it to change how offers are made or answered.

    Attributes:
        theta: The share of the prize that it offers.
        lambda_: The smallest share that it accepts.
        B: Its wealth, the paper's energy cache.
        cell: Its node, if the model has a network.
    """

    def __init__(self, model: mesa.Model, theta: float, lambda_: float, B: float) -> None:
        super().__init__(model)
        self.theta = theta
        self.lambda_ = lambda_
        self.B = B

    def propose(self) -> float:
        """The share offered to the responder."""
        return self.theta

    def respond(self, offer: float) -> bool:
        """Whether the offered share is accepted."""
        return offer >= self.lambda_

    def play(self, responder: "Player", prize: float) -> bool:
        """Propose a split of the prize. If it is rejected, neither gets anything."""
        offer = self.propose()
        if not responder.respond(offer):
            return False
        self.B += (1 - offer) * prize
        responder.B += offer * prize
        return True

    def pay(self, kappa: float) -> None:
        """Pay the cost of living, and die if that leaves nothing."""
        self.B -= kappa
        if CRUMB * kappa >= self.B:
            self.remove()

    def give_birth(self) -> Self:
        """Add an agent with this one's strategy to the model."""
        settings, rng = self.model.settings, self.model.rng
        B = settings.initial_B if settings.newborn == "initial" else self.B
        if settings.newborn == "split":
            B *= settings.newborn_share
            self.B *= 1 - settings.newborn_share
        theta, lambda_ = self.theta, self.lambda_
        if settings.mutation:
            theta, lambda_ = (mutated(rng, share, settings.mutation) for share in (theta, lambda_))
        return type(self)(self.model, theta, lambda_, B)
