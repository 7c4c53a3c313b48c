"""The engines against the baselines and the shuffle, and two cores against one."""

from functools import partial

import numba
import numpy as np

from benchmarks.baselines import loop_run, matrix_run
from benchmarks.timing import in_turns, nanoseconds, ratio
from ug_mesa import UltimatumModel, sweep
from ug_mesa.rules.pairing import shuffle

N, ROUNDS, KAPPA = 150, 300, 0.25


@numba.njit
def shuffles(rng: np.random.Generator, order: np.ndarray, times: int) -> None:
    for _ in range(times):
        shuffle(rng, order)


def main() -> None:
    rng = np.random.default_rng(0)
    decks = np.tile(np.arange(N), (ROUNDS, 1))
    swept = partial(sweep, {}, n=N, rounds=ROUNDS, kappa=KAPPA, progress=False)

    def model(seed: int) -> None:
        UltimatumModel(n=N, kappa=KAPPA, rounds=ROUNDS, rng=seed).run_model()

    runs = {  # each job, and how many runs' worth it does
        "Python loops": (lambda: loop_run(N, KAPPA, ROUNDS, 1), 1),
        "N x N matrix": (lambda: [matrix_run(N, KAPPA, ROUNDS, seed) for seed in range(10)], 10),
        "Mesa model": (lambda: [model(seed) for seed in range(10)], 10),
        "compiled": (lambda: swept(replications=2000, workers=1), 2000),
        "compiled, two cores": (lambda: swept(replications=2000, workers=2), 2000),
        "NumPy's shuffle": (
            lambda: [rng.permuted(decks, axis=1, out=decks) for _ in range(500)],
            500,
        ),
        "our shuffle": (lambda: shuffles(rng, np.empty(N, np.uint32), 2000 * ROUNDS), 2000),
    }
    times = in_turns({name: (job, k * N * ROUNDS) for name, (job, k) in runs.items()}, turns=7)
    for name in times:
        print(f"{name:<22}{nanoseconds(times, name):>14} per agent-round")
    for slow, quick in [
        ("Python loops", "Mesa model"),
        ("Python loops", "compiled"),
        ("N x N matrix", "compiled"),
        ("compiled", "compiled, two cores"),
        ("compiled", "NumPy's shuffle"),
        ("compiled", "our shuffle"),
    ]:
        print(f"{slow + ' / ' + quick:<34}{ratio(times, slow, quick)}")


if __name__ == "__main__":
    main()
