"""People's answers, once read."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from ug_mesa.tables.columns import describe_dropped

Shape = Literal["strategies", "responses", "groups"]
SHAPES: dict[Shape, str] = {
    "strategies": "an offer and a smallest acceptable offer",
    "responses": "an offer, accepted or rejected",
    "groups": "a country or group, with its mean offer and a proxy for its cost of living",
}


@dataclass(frozen=True, eq=False)
class People:
    """A table of answers, and how it was read.

    `rows` is indexed by the file's line numbers, and its amounts are shares of the pie. It has
    `offer` and `person` (a number), and by shape `demand`, or `rejected`, or `group`, `proxy` and
    perhaps `rejection_rate`. `dropped` maps each line that was left out to the reason.
    """

    name: str
    shape: Shape
    rows: pd.DataFrame
    dropped: dict[int, str]
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    set_offers: bool = False
    proxy_name: str = ""

    @property
    def choices(self) -> list[str]:
        """The amounts that the people chose themselves: offers, demands, both or neither."""
        return [] if self.set_offers else list(self.rows.filter(["offer", "demand"]))

    @property
    def tally(self) -> list[str]:
        """The count of rows used and left out, then each reason with its lines."""
        count = f"{len(self.rows):,} rows used, {len(self.dropped):,} left out"
        return [count, *describe_dropped(self.dropped)]
