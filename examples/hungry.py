"""A player with a trait of its own, which the compiled engine can run.

ug-mesa sweep --player-class examples/hungry.py:Hungry --engine compiled --kappa 0.1,0.4
"""

from ug_mesa import Player, Trait


class Hungry(Player):
    """Takes any offer once its wealth would last fewer rounds than its `desperation`."""

    desperation = Trait(0, 3)

    def respond(self, offer):
        return self.B < self.desperation * self.model.kappa or super().respond(offer)
