"""The paper's sweep with nothing but `mesa.batch_run`: python batch/plain_batch_run.py"""

import sys

import mesa
import pandas as pd

from ug_mesa import UltimatumModel

ROUNDS = 300

if __name__ == "__main__":  # batch_run's workers import this file
    if not hasattr(mesa, "batch_run"):
        sys.exit(f"Mesa {mesa.__version__} has no batch_run: use ug_mesa.sweep, or Mesa 3.")
    rows = mesa.batch_run(
        UltimatumModel,
        # `seed`, not `rng`: Mesa 3.5 overwrites an `rng` that is given here.
        {"kappa": [0.1, 0.25, 0.4], "seed": range(20), "collect_distributions": False},
        max_steps=ROUNDS,
        number_processes=None,
    )
    runs = pd.DataFrame(rows)
    # Of a run that collapsed, Mesa 3.3 reports the round before.
    survived = runs[(runs["round"] == ROUNDS) & (runs["population"] > 0)]
    print(survived.groupby("kappa")[["mean_theta", "mean_lambda", "mean_B"]].mean().round(3))
