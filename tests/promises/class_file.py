"""The classes behind format_2, as a user writes them. This file must never be changed."""

from ug_mesa import Player, Trait, UltimatumModel

FORGIVEN = 0.5


class Resentful(Player):
    temper = Trait(0, 0.2)
    grudge = Trait(start=0, imitated=False, inherited=False)

    def respond(self, offer):
        accepted = super().respond(offer - self.temper * self.grudge)
        self.grudge = FORGIVEN * self.grudge + (not accepted)
        return accepted


class Subsidised(UltimatumModel):
    reporters = {"richest": lambda model: max(p.B for p in model.agents)}  # noqa: RUF012

    def __init__(self, subsidy=0.05, **settings):
        super().__init__(**settings)
        self.subsidy = subsidy

    def cost_of_living(self):
        for player in list(self.agents):
            player.pay(self.kappa - self.subsidy)
