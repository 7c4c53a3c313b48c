"""Figure 4: the landscapes, and Table 1."""

import pandas as pd
from matplotlib.axes import Axes

from ug_mesa import published
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures.plate import SYMBOLS, Plate, halves, letter
from ug_mesa.paper.tables import table_1_intervals
from ug_mesa.plots.style import COLOURS, LABELS, VERMILION
from ug_mesa.published import TRAITS


def draw(results: Results) -> Plate:
    figure, upper, lower = halves(height=7.4)
    maps, bars = upper.subplots(1, 2), lower.subplots(1, 2, sharey=True)
    table, points = table_1_intervals(results), []
    for panel, kappa in zip(maps, published.TABLE_1_KAPPAS, strict=True):
        points.append(results.landscapes[kappa, "empirical"].points.assign(kappa=kappa))
        _landscape(panel, points[-1], results.main[results.main["kappa"] == kappa])
        panel.set_title(f"κ = {kappa}")
    for panel, trait in zip(bars, TRAITS, strict=True):
        _intervals(panel, table[table["trait"] == trait], trait)
    letter([*maps, *bars])
    return Plate(
        "Which strategies get imitated",
        f"(a, b) The wealth in round {published.LANDSCAPE_ROUND} of a test agent who keeps one "
        "strategy against the run-averaged population. It dies in the grey region. The outline "
        f"holds the top {published.LANDSCAPE_TOP_SHARE:.0%} of the square, and the dots are where "
        "simulated populations end. (c, d) Table 1, with the paper's intervals in black: the 5–95% "
        "range of the simulations, and the extent of the outline with each kind of density.",
        figure,
        {"": pd.concat(points), "-table-1": table},
    )


def _landscape(axes: Axes, points: pd.DataFrame, runs: pd.DataFrame) -> None:
    B, top = (points.pivot(index="lambda_", columns="theta", values=name) for name in ("B", "top"))
    image = axes.imshow(B.where(B > 0), origin="lower", extent=(0, 1, 0, 1), cmap="viridis")
    axes.figure.colorbar(image, ax=axes, label="Wealth of the test agent", shrink=0.85)
    axes.contour(B.columns, B.index, top.astype(float), [0.5], colors=VERMILION, linewidths=1.6)
    axes.plot(runs["mean_theta"], runs["mean_lambda"], "k.", markersize=2)
    axes.set(xlabel=LABELS["theta"], ylabel=LABELS["lambda"], facecolor="#E4E4E4")
    axes.grid(False)


def _intervals(axes: Axes, rows: pd.DataFrame, trait: str) -> None:
    places = rows.reset_index().index + rows["kappa"].factorize()[0] * 0.8
    for place, row in zip(places, rows.itertuples(), strict=True):
        colour = "k" if row.source.startswith("paper") else COLOURS[trait]
        axes.plot([row.low, row.high], [place, place], color=colour, lw=4, solid_capstyle="butt")
        axes.text(row.high + 0.01, place, f"{row.low:.3g}–{row.high:.3g}", va="center", size=7.5)
    names = [f"κ = {row.kappa}, {row.kind}: {row.source}" for row in rows.itertuples()]
    axes.set_yticks(places, names, size=8)
    axes.set(xlabel=LABELS[trait], ylim=(places[-1] + 0.7, -0.7))
    axes.set_xlim((0.2, 0.79) if trait == "theta" else (0, 0.59))
    axes.set_title(f"Table 1: {SYMBOLS[trait]}")
    axes.grid(False, axis="y")
