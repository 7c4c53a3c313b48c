"""The paper's figures, and two of ours."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl

from ug_mesa.humans import People
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures import landscapes, mean_field, readings, simulation, variants
from ug_mesa.paper.figures.plate import Plate
from ug_mesa.plots.style import save, styled

# Journals ask for TrueType fonts in a PDF.
PRINT: Any = {"font.size": 9, "axes.titlesize": 9.5, "legend.fontsize": 8, "pdf.fonttype": 42}


def write_figures(
    results: Results, countries: People | None, folder: Path
) -> Iterator[tuple[Path, Plate]]:
    """Write each figure, and its data as CSV. Yield the PNG's path and the plate."""
    drawings: dict[str, Callable[[Results], Plate]] = {
        "1-cost-of-living": simulation.cost_of_living,
        "2-convergence": simulation.convergence,
        "3-joint-density": simulation.joint_density,
        "4-landscapes": landscapes.draw,
        "5-deaths": simulation.deaths,
        "6-variants": partial(variants.draw, countries=countries),
        "7-imitation-rate": readings.draw,
        "8-mean-field": mean_field.draw,
    }
    for name, draw in drawings.items():
        with styled(), mpl.rc_context(PRINT):
            plate = draw(results)
            for ending in results.sizes.formats:
                save(plate.figure, folder / f"{name}.{ending}")
                plate.figure.set_layout_engine("none")  # keep the layout just worked out
        for ending, table in plate.data.items():
            table.to_csv(folder / f"{name}{ending}.csv", index=False, float_format="%.6g")
        yield folder / f"{name}.png", plate
