"""What every engine hands back."""

from typing import Any, NamedTuple

from ug_mesa.rules.jit import Array
from ug_mesa.rules.measures import Measures, read_row

FINAL_MEASURES = ("mean_theta", "mean_lambda", "mean_B", "acceptance_rate", "unpaired_share")
RESULTS = (*FINAL_MEASURES, "deaths_per_capita", "collapsed", "rounds_run")


class Outcome(NamedTuple):
    """A finished run."""

    history: Array  # a row of Measures for each recorded round, ending with the last
    theta: Array
    lambda_: Array
    B: Array
    node: Array | None
    deaths: int

    def results(self, n: int) -> dict[str, Any]:
        """The RESULTS of a run that began with `n` agents."""
        last = read_row(self.history[-1])
        values = [getattr(last, name) for name in FINAL_MEASURES]
        values += [self.deaths / n, last.population == 0, last.round]
        return dict(zip(RESULTS, values, strict=True))

    def history_columns(self) -> dict[str, Array]:
        kinds = Measures.__annotations__.items()
        return {name: self.history[:, i].astype(kind) for i, (name, kind) in enumerate(kinds)}

    def agent_columns(self) -> dict[str, Array]:
        return {"theta": self.theta, "lambda_": self.lambda_, "B": self.B}


def recorded(rows: Array, every: int | None, ended: bool) -> Array:
    """The rows of every k-th round, and the last one if the run has ended there."""
    if not every:
        return rows[-1:] if ended else rows[:0]
    keep = rows[:, Measures._fields.index("round")] % every == 0
    keep[-1] |= ended
    return rows[keep]
