"""The classes behind format_1_own. This file must load, and must never be changed."""

from ug_mesa import Player, UltimatumModel

LEAST = 0.2


class Lenient(Player):
    def respond(self, offer):
        return offer >= LEAST or super().respond(offer)


class Subsidised(UltimatumModel):
    def __init__(self, subsidy=0.05, **settings):
        super().__init__(**settings)
        self.subsidy = subsidy

    def cost_of_living(self):
        for player in list(self.agents):
            player.pay(self.kappa - self.subsidy)
