"""Figure 8: the closed mean field against large simulations."""

from matplotlib.lines import Line2D

from ug_mesa.paper.analysis import mean_field_comparison
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures.plate import Plate, band, letter, panels
from ug_mesa.plots.style import BLUE, GREEN, LABELS, VERMILION

MEASURES = {
    "mean_theta": LABELS["theta"],
    "mean_lambda": LABELS["lambda"],
    "deaths_per_capita": "Deaths per capita so far",
}


def draw(results: Results) -> Plate:
    figure, axes = panels(2, 3, height=5.2, sharex=True, height_ratios=(2, 1))
    table, sizes = mean_field_comparison(results), results.sizes
    for upper, lower, (measure, label) in zip(axes, axes[3:], MEASURES.items(), strict=False):
        curves = table[table["measure"] == measure].groupby("kappa")
        for (kappa, rows), colour in zip(curves, (BLUE, GREEN, VERMILION), strict=True):
            rounds, solved = rows["round"], rows["mean_field"]
            mean, low, high = (rows[name] for name in ("simulated", "lowest", "highest"))
            band(upper, rounds, mean, low, high, colour, linewidth=2.5, label=f"κ = {kappa}")
            upper.plot(rounds, solved, "k--", linewidth=0.9)
            band(lower, rounds, solved - mean, solved - high, solved - low, colour)
        upper.set_ylabel(label)
        lower.axhline(0, color="k", linewidth=0.6)
        lower.set_xlabel("Round")
    axes[3].set_ylabel("Mean field − simulated")
    solved_line = Line2D([], [], color="k", linestyle="--", linewidth=0.9, label="Mean field")
    axes[1].legend(handles=[*axes[1].get_legend_handles_labels()[0], solved_line])
    letter(axes)
    return Plate(
        "The closed mean field",
        "Not in the paper, which names it as future work: a theory with no random numbers and "
        f"nothing fitted. In colour, the mean and the range of {sizes.large_replications} runs of "
        f"{sizes.large_n:,} agents; dashed, the mean field at resolution "
        f"{sizes.mean_field_resolution}. Figure 4 has the estimate made from its densities.",
        figure,
        {"": table},
    )
