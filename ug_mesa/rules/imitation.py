"""Imitation of the richer: the paper's equations 4 to 7."""

import sys

from ug_mesa.rules.jit import Array, jit
from ug_mesa.rules.neighbours import Neighbours, neighbours_of
from ug_mesa.rules.prefetch import AHEAD, prefetch
from ug_mesa.rules.ranking import Ranking, rank

SMALLEST = sys.float_info.min  # 1 over anything less would be infinite


@jit
def imitate(
    theta: Array,
    lambda_: Array,
    B: Array,
    rate: float,
    neighbours: Neighbours | None,
    ranking: Ranking,
) -> None:
    """Move everyone at once, in place: x_i += rate * sum_j p_ij (x_j - x_i).

    p_ij is proportional to max(B_j - B_i, 0) and sums to 1 over j; the richest do not move.
    """
    rank(B, ranking)
    if neighbours is None:
        _imitate_everyone(theta, lambda_, rate, ranking)
    else:
        _imitate_neighbours(theta, lambda_, B, rate, neighbours, ranking)


@jit
def _imitate_everyone(theta: Array, lambda_: Array, rate: float, ranking: Ranking) -> None:
    """One pass from the richest down: each gap in wealth adds weight to all those above it."""
    # Strategies are taken relative to the richest's, so that a consensus stays exact.
    top_theta, top_lambda = theta[ranking.agent[0]], lambda_[ranking.agent[0]]
    above = ranking.B[0]
    passed = sum_theta = sum_lambda = weight = weighted_theta = weighted_lambda = 0.0
    for place in range(len(theta)):
        if place + AHEAD < len(theta):
            prefetch(theta, ranking.agent[place + AHEAD])
            prefetch(lambda_, ranking.agent[place + AHEAD])
        i = ranking.agent[place]
        gap, above = above - ranking.B[place], ranking.B[place]
        weight += gap * passed
        weighted_theta += gap * sum_theta
        weighted_lambda += gap * sum_lambda
        own_theta, own_lambda = theta[i] - top_theta, lambda_[i] - top_lambda
        passed += 1
        sum_theta += own_theta
        sum_lambda += own_lambda
        if weight > SMALLEST:
            per_weight = 1 / weight
            theta[i] = _moved(theta[i], rate * (weighted_theta * per_weight - own_theta))
            lambda_[i] = _moved(lambda_[i], rate * (weighted_lambda * per_weight - own_lambda))


@jit
def _imitate_neighbours(
    theta: Array, lambda_: Array, B: Array, rate: float, neighbours: Neighbours, ranking: Ranking
) -> None:
    """The poorest move first, so that everyone sees the richer as they were."""
    for place in range(len(B) - 1, -1, -1):
        i = ranking.agent[place]
        weight = pull_theta = pull_lambda = 0.0
        for j in neighbours_of(neighbours, i):
            lead = max(B[j] - B[i], 0.0)
            weight += lead
            pull_theta += lead * (theta[j] - theta[i])
            pull_lambda += lead * (lambda_[j] - lambda_[i])
        if weight > 0:
            theta[i] = _moved(theta[i], rate * pull_theta / weight)
            lambda_[i] = _moved(lambda_[i], rate * pull_lambda / weight)


@jit
def _moved(share: float, step: float) -> float:
    return min(max(share + step, 0.0), 1.0)  # only rounding could leave [0, 1]
