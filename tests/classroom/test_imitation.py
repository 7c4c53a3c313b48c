"""The estimate of the imitation rate, on scripted players."""

import numpy as np
import pytest

from tests.classroom.scripted import RATES, scripted_plays
from ug_mesa.classroom.imitation import imitation_rate


@pytest.mark.parametrize("way", RATES)
def test_a_known_rate_is_recovered_and_none_is_invented(way):
    rates = np.array([imitation_rate(scripted_plays(way, seed, turns=6))[:3] for seed in range(8)])
    value, low, high = rates.T
    error = np.sqrt(np.sum(((high - low) / 4) ** 2)) / len(rates)
    assert abs(value.mean() - RATES[way]) < 3 * error < 0.15
    assert np.sum((low <= RATES[way]) & (RATES[way] <= high)) >= 6


def test_the_slope_is_that_of_plain_least_squares():
    plays = scripted_plays("imitate at 0.3", 0, turns=3, kappa=0.3).set_index(["turn", "player"])
    rows = []
    for (turn, player), was in plays.query("turn < 3 and deaths == 0").iterrows():
        for k, trait in enumerate(("offer", "demand")):
            stood, now = was[f"end_{trait}"], plays.loc[(turn + 1, player), trait]
            controls = [*np.eye(2)[k] * stood, *np.eye(4)[2 * (turn - 1) + k]]
            rows.append([now - stood, was[f"richer_{trait}"] - stood, *controls])
    rows = np.array(rows)
    slope = np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0][0]
    assert imitation_rate(plays.reset_index()).value == pytest.approx(slope)


def test_too_little_gives_no_estimate():
    plays = scripted_plays("wander", 0, turns=2)
    alike = plays.assign(**dict.fromkeys(plays.filter(regex="offer|demand"), 0.5))
    for little in (plays.query("turn == 1"), plays.query("player < 3"), alike):
        assert imitation_rate(little) is None
