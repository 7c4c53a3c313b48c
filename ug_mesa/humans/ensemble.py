"""Where many runs of the paper's experiment end."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from loky import cpu_count

from ug_mesa import published
from ug_mesa.engines.compiled import CompiledRun
from ug_mesa.humans.estimates import is_even, pairing_rejections, share_rejecting
from ug_mesa.parameters import parse_settings

REPLICATIONS = 200


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Offers and demands at one kappa, a row for each population that lives."""

    kappa: float
    offers: np.ndarray
    demands: np.ndarray

    def measure(self, name: str, offers: np.ndarray) -> np.ndarray:
        """A measure's value in each run. `offers` are the ones that people responded to."""
        match name:
            case "mean_offer":
                return self.offers.mean(axis=1)
            case "mean_demand":
                return self.demands.mean(axis=1)
            case "rejection_rate":
                return np.array(list(map(pairing_rejections, self.offers, self.demands)))
            case "offer_spread":
                return self.offers.std(axis=1, ddof=1)
            case "demand_spread":
                return self.demands.std(axis=1, ddof=1)
            case "even_offers":
                return is_even(self.offers).mean(axis=1)
            case _:
                return share_rejecting(-offers, -self.demands).mean(axis=1)


def run_seeds(seed: int, count: int) -> list[int]:
    """The same at every kappa, which makes a curve over kappa smoother."""
    return np.random.default_rng(seed).integers(2**48, size=count).tolist()


@lru_cache(maxsize=64)
def ensemble(kappa: float, seed: int) -> Ensemble:
    settings = parse_settings(n=published.N, kappa=kappa)
    runs = [CompiledRun(settings, run_seed) for run_seed in run_seeds(seed, REPLICATIONS)]
    with ThreadPoolExecutor(cpu_count()) as pool:  # the compiled loop frees the GIL
        list(pool.map(lambda run: run.advance(published.ROUNDS), runs))
    ends = np.array([(run.theta, run.lambda_) for run in runs if not run.collapsed])
    ends.flags.writeable = False
    return Ensemble(kappa, ends[:, 0], ends[:, 1])
