"""What is run, and how often. All is under `published.AUTHOR_RULES`, unless it says otherwise."""

from dataclasses import dataclass
from typing import Any

from ug_mesa import published
from ug_mesa.parameters import Settings
from ug_mesa.theory.solver import RESOLUTION

RULES = Settings(**published.AUTHOR_RULES)

MAIN, UNEQUAL = "Discrete", "Discrete, unequal start"
VARIANTS: dict[str, dict[str, Any]] = {
    MAIN: {},
    UNEQUAL: published.AUTHOR_UNEQUAL_START,
    "Discrete, no reproduction": {"reproduction": False},
    "ODE": {"dynamics": "ode"},
    "Euler": {"dynamics": "euler"},
    "Euler, no reproduction": {"dynamics": "euler", "reproduction": False},
}
DISCRETE, CONTINUOUS, ALL = "All discrete", "All continuous", "All variants"
POOLS = {
    DISCRETE: [name for name, settings in VARIANTS.items() if "dynamics" not in settings],
    CONTINUOUS: [name for name, settings in VARIANTS.items() if "dynamics" in settings],
    ALL: list(VARIANTS),
}
MEAN_FIELD_KAPPAS = (0.1, 0.25, 0.4)

# Settings under which the paper foresees a collapse, or an early loss.
STUBBORN = {"theta": 0.3, "lambda_": 0.6}
COSTLY_KAPPA, COSTLY_ROUNDS = 0.6, 3000
EARLY_KAPPA, EARLY_ROUNDS = 0.3, 3  # just past kappa*, and before anyone can have died

# Runs that test the causes of misses. No verdict rests on them.
FAST_RATE = 0.1  # the paper calls its continuous variants fast imitation, and gives no rate
LATE_ROUND = 2 * published.CONVERGENCE_ROUNDS[-1]

NUMERICS: dict[str, dict[str, Any]] = {
    "euler": {"dynamics": "euler"},
    "euler at half the step": {"dynamics": "euler", "time_step": RULES.time_step / 2},
    "ode": {"dynamics": "ode"},
    "ode at half the tolerance": {"dynamics": "ode", "tolerance": RULES.tolerance / 2},
}


@dataclass(frozen=True)
class Sizes:
    """The amount of work. The paper's own experiments always keep its agents and rounds."""

    name: str
    replications: int
    replications_without_reproduction: int
    kappas: tuple[float, ...]
    numerics_kappas: tuple[float, ...]
    imitation_rates: tuple[float, ...]
    densities: tuple[str, ...]
    landscape_resamples: int
    mean_field_rounds: int
    mean_field_resolution: int
    large_n: int
    large_replications: int
    formats: tuple[str, ...]


FULL = Sizes(
    name="full",
    replications=published.REPLICATIONS,
    replications_without_reproduction=published.REPLICATIONS_WITHOUT_REPRODUCTION,
    kappas=published.KAPPAS,
    numerics_kappas=(0.1, 0.4, 0.5),
    imitation_rates=(0.005, 0.0075, 0.01, 0.015, 0.02, 0.03, 0.05, 0.1, 0.2, 0.5, 1),
    densities=("empirical", "fitted", "mean-field"),
    landscape_resamples=400,
    mean_field_rounds=published.ROUNDS,
    mean_field_resolution=RESOLUTION,
    large_n=100_000,
    large_replications=3,
    formats=("png", "pdf"),
)
QUICK = Sizes(
    name="quick",
    replications=6,
    replications_without_reproduction=12,
    kappas=published.KAPPAS[1::2],
    numerics_kappas=(0.4,),
    imitation_rates=(0.005, 0.015, 0.1, 1),
    densities=("empirical", "mean-field"),
    landscape_resamples=12,
    mean_field_rounds=published.LANDSCAPE_ROUND,
    mean_field_resolution=8,
    large_n=5_000,
    large_replications=2,
    formats=("png",),
)
