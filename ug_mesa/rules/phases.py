"""What `Player` does one agent at a time, for a population held in arrays.

The arithmetic matches `Player`'s to the last bit, because a rounding can change who is richest.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ug_mesa.parameters import NEWBORNS, PAIRINGS, Settings
from ug_mesa.rules.jit import Array, jit
from ug_mesa.rules.life import CRUMB, NOBODY, draw_parents, mutated
from ug_mesa.rules.neighbours import Neighbours
from ug_mesa.rules.places import Places, survey
from ug_mesa.rules.ranking import Ranking

SPLIT, INITIAL = map(NEWBORNS.index, ("split", "initial"))


class Agents(NamedTuple):
    """An entry for each agent. In an engine's arrays, free places follow the living."""

    theta: Array
    lambda_: Array
    B: Array


class Rules(NamedTuple):
    """The settings that a round needs, as numbers."""

    pairing: int
    newborn: int
    prize: float
    imitation_rate: float
    reproduction: bool
    initial_B: float
    mutation: float
    newborn_share: float
    noise: float
    selection: bool = True  # off in the control


def rules_of(settings: Settings) -> Rules:
    codes = PAIRINGS.index(settings.pairing), NEWBORNS.index(settings.newborn)
    return Rules(*codes, *[getattr(settings, name) for name in Rules._fields[len(codes) : -1]])


@jit
def play_games(agents: Agents, seats: Array, games: int, prize: float) -> int:
    """Pay out the accepted offers, and count them."""
    theta, lambda_, B = agents
    accepted = 0
    for game in range(games):
        proposer, responder = seats[2 * game], seats[2 * game + 1]
        offer = theta[proposer]
        deal = offer >= lambda_[responder]
        paid = prize * deal  # no branch: early in a run, the processor could not predict it
        B[proposer] += (1 - offer) * paid
        B[responder] += offer * paid
        accepted += deal
    return accepted


@jit
def pay(agents: Agents, living: int, kappa: float) -> None:
    B = agents.B
    for i in range(living):
        B[i] -= kappa


@jit
def bury(agents: Agents, living: int, kappa: float, places: Places | None) -> int:
    """Remove those who have nothing left, and count the survivors."""
    theta, lambda_, B = agents
    nothing, dead = CRUMB * kappa, 0
    for i in range(living):
        dead += B[i] <= nothing
    if not dead:
        return living
    survivors = 0
    for i in range(living):
        alive = not B[i] <= nothing
        theta[survivors], lambda_[survivors], B[survivors] = theta[i], lambda_[i], B[i]
        if places is not None:
            places.node[survivors] = places.node[i]
        survivors += alive
    if places is not None:
        survey(places, survivors)
    return survivors


@jit
def reproduce(
    rng: Generator, agents: Agents, living: int, rules: Rules, places: Places | None, room: Ranking
) -> int:
    """Fill the free places, and count the living. `room` is overwritten."""
    theta, lambda_, B = agents
    if not rules.reproduction or living == 0 or living == len(B):
        return living
    parents = room.agent.view(np.int32)[: len(B) - living]
    if places is None:
        draw_parents(rng, B[:living], None, parents, room.B)
    else:
        candidates = Neighbours(places.around.starts[living:], places.around.members)
        draw_parents(rng, B[:living], candidates, parents, room.B)
    child = living
    for place, parent in enumerate(parents):
        if parent == NOBODY:
            continue
        B[child] = rules.initial_B if rules.newborn == INITIAL else B[parent]
        if rules.newborn == SPLIT:
            B[child] *= rules.newborn_share
            B[parent] *= 1 - rules.newborn_share
        theta[child] = mutated(rng, theta[parent], rules.mutation)
        lambda_[child] = mutated(rng, lambda_[parent], rules.mutation)
        if places is not None:
            places.node[child] = places.node[living + place]
        child += 1
    if places is not None:
        survey(places, child)
    return child
