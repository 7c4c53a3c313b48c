"""Theory of the model: closed forms, the paper's estimate, and a closed mean field."""

from ug_mesa.theory.closed_forms import (
    best_first_strategy,
    consensus_wealth,
    critical_kappa,
    delayed_wealth,
    expected_gain,
    first_round_gain,
    gaining_share,
    losing_kappa,
)

__all__ = [
    "best_first_strategy",
    "consensus_wealth",
    "critical_kappa",
    "delayed_wealth",
    "expected_gain",
    "first_round_gain",
    "gaining_share",
    "losing_kappa",
]
