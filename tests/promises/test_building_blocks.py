"""What a user's own classes are built from. The model inherits these, so public.txt lacks them."""

import pytest

from tests.promises.test_public_names import signature
from ug_mesa import Trait, UltimatumModel

STEPS = {
    "draw_pairs": "(self)",
    "count_accepted": "(self, accepted)",
    "imitate_success": "(self, players, success, rate)",
    "draw_births": "(self)",
    "add_noise": "(self, deviation)",
}


@pytest.mark.parametrize("name", STEPS)
def test_the_steps_of_a_phase_are_as_pinned(name):
    assert str(signature(getattr(UltimatumModel, name))) == STEPS[name]


def test_a_trait_is_declared_as_pinned():
    expected = "(low=0.0, high=1.0, *, start=None, imitated=True, inherited=True)"
    assert str(signature(Trait)) == expected
