"""Time rivals in turns, so that the machine's moods fall on all alike."""

import statistics
import time
from collections.abc import Callable

Times = dict[str, list[float]]


def in_turns(jobs: dict[str, tuple[Callable[[], object], float]], turns: int) -> Times:
    """Seconds per unit of work for each (job, units) in each turn, after one to warm up."""
    times: Times = {name: [] for name in jobs}
    for _ in range(turns + 1):
        for name, (job, units) in jobs.items():
            began = time.perf_counter()
            job()
            times[name].append((time.perf_counter() - began) / units)
    return {name: seconds[1:] for name, seconds in times.items()}


def ratio(times: Times, slow: str, quick: str) -> str:
    """The median of the turns' ratios, and their range."""
    ratios = [a / b for a, b in zip(times[slow], times[quick], strict=True)]
    digits = 0 if min(ratios) >= 30 else 1 if min(ratios) >= 5 else 2
    low, middle, high = (f"{f(ratios):,.{digits}f}" for f in (min, statistics.median, max))
    return f"{middle} ({low} to {high})"


def nanoseconds(times: Times, name: str) -> str:
    return f"{statistics.median(times[name]) * 1e9:,.1f} ns"
