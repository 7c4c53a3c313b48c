"""Rank agents by wealth with a bucket sort, which is the costliest part of a round."""

from typing import NamedTuple

import numpy as np

from ug_mesa.rules.jit import Array, jit

CROWDED = 32  # a bucket with more agents than this is split again


class Ranking(NamedTuple):
    """Room for a sort, and after `rank` its result."""

    agent: Array  # from the richest to the poorest; equals in the order of their numbers
    B: Array  # their wealth
    unsorted: Array
    bucket: Array
    bucket_end: Array
    pending: Array  # the start and end of each crowded bucket


def ranking_for(n: int) -> Ranking:
    """Room to rank up to `n` agents."""
    agent, unsorted, bucket = np.empty((3, n), np.uint32)
    pending = np.empty((n // CROWDED + 1, 2), np.int64)
    return Ranking(agent, np.empty(n), unsorted, bucket, np.empty(2 * n, np.uint32), pending)


@jit
def rank(B: Array, ranking: Ranking) -> None:
    """Sort in time linear in the agents, however tied or skewed their wealth."""
    for i in range(len(B)):
        ranking.agent[i] = i
        ranking.B[i] = B[i]
    ranking.pending[0, 0], ranking.pending[0, 1] = 0, len(B)
    waiting = 1 if len(B) else 0
    while waiting:
        waiting = _split(B, ranking, waiting - 1)
    _insertion_sort(ranking.agent, ranking.B[: len(B)])


@jit
def _split(B: Array, ranking: Ranking, waiting: int) -> int:
    """Deal the last pending stretch into buckets of equal width; count the stretches left."""
    start, end = ranking.pending[waiting, 0], ranking.pending[waiting, 1]
    agent, wealth = ranking.agent[start:end], ranking.B[start:end]
    unsorted, bucket = ranking.unsorted, ranking.bucket
    bucket_end = ranking.bucket_end[: 2 * len(agent)]

    low = high = wealth[0]
    for i in range(len(agent)):
        low, high = min(low, wealth[i]), max(high, wealth[i])
    last = len(bucket_end) - 1.0
    scale = last / (high - low)
    if not 0 < scale < np.inf:  # all equal
        return waiting

    for k in range(len(bucket_end)):
        bucket_end[k] = 0
    for i in range(len(agent)):
        depth = (high - wealth[i]) * scale
        bucket[i] = np.int32(depth if depth < last else last)
        unsorted[i] = agent[i]
    for i in range(len(agent)):
        bucket_end[bucket[i]] += 1
    filled = 0
    for k in range(len(bucket_end)):
        size = bucket_end[k]
        if size > CROWDED:
            ranking.pending[waiting, 0] = start + filled
            ranking.pending[waiting, 1] = start + filled + size
            waiting += 1
        bucket_end[k] = filled
        filled += size
    for i in range(len(agent)):
        place = bucket_end[bucket[i]]
        bucket_end[bucket[i]] += 1
        agent[place], wealth[place] = unsorted[i], B[unsorted[i]]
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
