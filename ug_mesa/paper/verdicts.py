"""The rule that turns a claim of the paper and our estimate of it into a verdict."""

from dataclasses import dataclass
from typing import NamedTuple

REPRODUCED, CLOSE, MISSED = "reproduced", "close", "not reproduced"
NEEDS_DATA, UNKNOWN = "needs data", "cause unknown"
NEARNESS = 0.1

RULE = {
    REPRODUCED: "For a number, our 95% interval holds a value that rounds to the paper's. "
    "For a direction or a bound, the whole interval lies on the paper's side. "
    "A p-value counts as an upper bound.",
    CLOSE: f"A near miss. For a number, ours is within {NEARNESS:.0%} of the paper's. "
    "For a direction or a bound, our value lies on the paper's side, but not its whole interval.",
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

    def __str__(self) -> str:
        return f"{self.value:g}"

    def judge(self, estimate: Estimate) -> str:
        if estimate.low - self.unit / 2 <= self.value <= estimate.high + self.unit / 2:
            return REPRODUCED
        return CLOSE if abs(estimate.ours - self.value) <= NEARNESS * abs(self.value) else MISSED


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
    """What the paper says, and what we find. Without data there is no estimate.

    `explanation` is a claim of ours that would account for a miss, with {} for its value.
    """

    text: str
    paper: About | Below | Above
    estimate: Estimate | None
    explanation: "Claim | None" = None

    @property
    def verdict(self) -> str:
        return NEEDS_DATA if self.estimate is None else self.paper.judge(self.estimate)

    @property
    def cause(self) -> str:
        """Why the claim is not reproduced. An explanation counts only if the runs bear it out."""
        if self.verdict in (REPRODUCED, NEEDS_DATA):
            return ""
        why = self.explanation
        if why and why.estimate and why.verdict == REPRODUCED:
            return why.text.format(why.estimate.ours)
        return UNKNOWN
