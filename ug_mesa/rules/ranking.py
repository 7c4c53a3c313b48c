"""Rank agents by wealth with a bucket sort, which is the costliest part of a round."""

from typing import Any, NamedTuple

import numpy as np

from ug_mesa.rules.jit import Array, jit

CROWDED = 32  # a bucket with more agents than this is split again
CACHED, WIDE_BUCKETS = 50_000, 256  # more agents than the cache holds go to a few buckets first


class Ranking(NamedTuple):
    """Room for a sort, and after `rank` its result."""

    agent: Array  # from the richest to the poorest; equals in the order of their numbers
    B: Array  # their wealth
    spare_agent: Array
    spare_B: Array
    bucket: Array
    bucket_start: Array
    crowded: Array  # the start and end of each bucket that waits to be split


def ranking_for(n: int) -> Ranking:
    """Room to rank up to `n` agents."""
    agent, spare_agent, bucket = (np.empty(n, np.uint32) for _ in range(3))
    bucket_start = np.empty(2 * min(n, CACHED), np.uint32)
    crowded = np.empty((n // CROWDED + 1, 2), np.int64)
    return Ranking(agent, np.empty(n), spare_agent, np.empty(n), bucket, bucket_start, crowded)


@jit
def rank(B: Array, ranking: Ranking) -> None:
    """Sort in time linear in the agents, however tied or skewed their wealth."""
    if not len(B):
        return
    agent, wealth, spare_agent, spare_B, _, _, crowded = ranking
    for i in range(len(B)):
        spare_agent[i] = i
    zero: Any = np.int64(0)  # typed, or Numba compiles `_deal` again for the literal 0
    waiting = _deal(spare_agent, B, ranking, zero, zero)
    while waiting:
        start, end = crowded[waiting - 1, 0], crowded[waiting - 1, 1]
        for i in range(end - start):
            spare_agent[i], spare_B[i] = agent[np.uint64(start + i)], wealth[np.uint64(start + i)]
        waiting = _deal(spare_agent, spare_B[: end - start], ranking, start, waiting - 1)
    _insertion_sort(agent, wealth[: len(B)])


@jit
def _deal(agent: Array, B: Array, ranking: Ranking, start: int, waiting: int) -> int:
    """Deal agents into buckets of equal width from `start` on; count the crowded ones waiting."""
    bucket = ranking.bucket
    next_place = ranking.bucket_start[: 2 * len(B) if len(B) <= CACHED else WIDE_BUCKETS]
    low = high = B[0]
    for i in range(len(B)):
        low, high = min(low, B[i]), max(high, B[i])
    last = len(next_place) - 1.0
    scale = last / (high - low)

    for k in range(len(next_place)):
        next_place[k] = 0
    for i in range(len(B)):
        depth = (high - B[i]) * scale
        bucket[i] = np.int32(depth if depth < last else last)
    for i in range(len(B)):
        next_place[bucket[i]] += 1
    for k in range(len(next_place)):
        size = next_place[k]
        if CROWDED < size < len(B):  # if they all share a bucket, they are equal
            ranking.crowded[waiting, 0], ranking.crowded[waiting, 1] = start, start + size
            waiting += 1
        next_place[k] = start
        start += size
    for i in range(len(B)):
        place = next_place[bucket[i]]
        next_place[bucket[i]] += 1
        ranking.agent[place], ranking.B[place] = agent[i], B[i]
    return waiting


@jit
def _insertion_sort(agent: Array, wealth: Array) -> None:
    for i in range(1, len(wealth)):
        if wealth[i] > wealth[i - 1]:
            moved, B = agent[i], wealth[i]
            j = i
            while j > 0 and wealth[j - 1] < B:
                agent[j], wealth[j] = agent[j - 1], wealth[j - 1]
                j -= 1
            agent[j], wealth[j] = moved, B
