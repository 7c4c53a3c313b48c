"""The rule that turns a claim of the paper and our estimate of it into a verdict."""

from dataclasses import dataclass
from typing import NamedTuple

REPRODUCED, CLOSE, MISSED = "reproduced", "close", "not reproduced"
CALIBRATED, NEEDS_DATA = "calibrated", "needs data"
NEARNESS = 0.1

RULE = {
    REPRODUCED: "For a number, our 95% interval holds a value that rounds to the paper's. "
    "For a direction or a bound, the whole interval lies on the paper's side. "
    "A p-value counts as an upper bound.",
    CLOSE: f"A near miss. For a number, ours is within {NEARNESS:.0%} of the paper's. "
    "For a direction or a bound, our value lies on the paper's side, but not its whole interval.",
    CALIBRATED: "It would be reproduced or close, but the imitation rate was fitted to it, "
    "so the agreement proves nothing.",
    MISSED: "Anything else, a value that could not be computed included.",
    NEEDS_DATA: "It rests on data that the paper does not print.",
}


class Estimate(NamedTuple):
    """Our value and its 95% interval. An exact result is its own interval."""

    ours: float
    low: float
    high: float


@dataclass(frozen=True)
class About:
    """A number in the paper, printed to the nearest `unit`."""

    value: float
    unit: float = 0.01
    fitted: bool = False

    def __str__(self) -> str:
        return f"{self.value:g}"

    def judge(self, estimate: Estimate) -> str:
        if estimate.low - self.unit / 2 <= self.value <= estimate.high + self.unit / 2:
            verdict = REPRODUCED
        elif abs(estimate.ours - self.value) <= NEARNESS * abs(self.value):
            verdict = CLOSE
        else:
            return MISSED
        return CALIBRATED if self.fitted else verdict


@dataclass(frozen=True)
class Below:
    """A direction or a bound in the paper: the quantity is less than `value`."""

    value: float = 0

    def __str__(self) -> str:
        return f"< {self.value:g}"

    def judge(self, estimate: Estimate) -> str:
        if estimate.high < self.value:
            return REPRODUCED
        return CLOSE if estimate.ours < self.value else MISSED


@dataclass(frozen=True)
class Above:
    """A direction or a bound in the paper: the quantity is more than `value`."""

    value: float = 0

    def __str__(self) -> str:
        return f"> {self.value:g}"

    def judge(self, estimate: Estimate) -> str:
        return Below(-self.value).judge(Estimate(-estimate.ours, -estimate.high, -estimate.low))


class Claim(NamedTuple):
    """What the paper says, and what we find. Without data there is no estimate."""

    text: str
    paper: About | Below | Above
    estimate: Estimate | None

    @property
    def verdict(self) -> str:
        return NEEDS_DATA if self.estimate is None else self.paper.judge(self.estimate)
