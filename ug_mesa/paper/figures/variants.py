"""Figure 6: the variants, their regressions, and the countries."""

import pandas as pd
from matplotlib.axes import Axes

from ug_mesa import published
from ug_mesa.humans import People
from ug_mesa.humans.countries import draw_countries, scaled_proxy
from ug_mesa.paper.design import DISCRETE, POOLS, VARIANTS
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures.plate import KAPPA, Plate, band, halves, letter
from ug_mesa.paper.tables import regression_table, variant_means
from ug_mesa.plots.style import BLUE, COLOURS, GREY, LABELS, PALETTE
from ug_mesa.published import TRAITS


def draw(results: Results, countries: People | None) -> Plate:
    figure, upper, lower = halves(height=7.6)
    axes = [*upper.subplots(1, 2), *lower.subplots(1, 2, width_ratios=(1, 1.25))]
    means, lines = variant_means(results.variants), regression_table(results)
    for panel, trait in zip(axes, TRAITS, strict=False):
        for name, colour, marker in zip(VARIANTS, PALETTE, "osD^v<", strict=False):
            rows = means[means["variant"] == name]
            mean, sigma = rows[f"mean_{trait}"], rows[f"std_{trait}"]
            dashes = "-" if name in POOLS[DISCRETE] else "--"
            line = {"label": name, "marker": marker, "markersize": 3.5, "linestyle": dashes}
            band(panel, rows["kappa"], mean, mean - sigma, mean + sigma, colour, **line)
        panel.set(xlabel=KAPPA, ylabel=LABELS[trait])
    axes[0].legend(loc="lower left")
    _slopes(axes[2], lines)
    if countries:
        draw_countries(axes[3], countries, results.main)
    else:
        _awaiting_countries(axes[3], results.main)
    axes[3].set_title("Offers by country")
    letter(axes)
    return Plate(
        "The variants",
        "(a, b) The final strategies, as the mean and one standard deviation over the runs that "
        "did not collapse; without reproduction, few are left at κ = ½. (c) The slopes of those "
        "means on κ, with 95% bootstrap intervals. "
        "(d) People's offers against a proxy for the cost of living, scaled to the range of κ.",
        figure,
        {"": means, "-regressions": lines, "-countries": _country_rows(countries)},
    )


def _slopes(axes: Axes, lines: pd.DataFrame) -> None:
    for trait, marker in zip(TRAITS, "os", strict=True):
        rows, colour = lines[lines["trait"] == trait], COLOURS[trait]
        axes.hlines(rows["variant"], rows["low"], rows["high"], color=colour)
        axes.plot(rows["slope"], rows["variant"], marker, color=colour, ms=4, label=LABELS[trait])
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.axhline(len(VARIANTS) - 0.5, color=GREY, linewidth=0.8, linestyle=":")
    axes.set(xlabel="Slope on κ", ylim=(len(rows) - 0.5, -1.5))
    axes.legend(loc="upper left", ncols=2, columnspacing=0.5, handletextpad=0)
    axes.set_title("Regressions")


def _awaiting_countries(axes: Axes, runs: pd.DataFrame) -> None:
    offers = runs.groupby("kappa")["mean_theta"]
    mean, sigma = offers.mean(), offers.std()
    band(axes, mean.index, mean, mean - sigma, mean + sigma, BLUE, label="Model, mean ± 1 s.d.")
    label = f"People, all countries: {published.PEOPLE_MEAN_OFFER:.2%}"
    axes.axhline(published.PEOPLE_MEAN_OFFER, color="k", linestyle=":", label=label)
    note = "Needs data: give a table of\ncountries with --countries"
    axes.text(0.03, 0.04, note, transform=axes.transAxes, color=GREY)
    axes.set(xlabel=KAPPA, ylabel="Mean offer")
    axes.legend(loc="upper right")


def _country_rows(countries: People | None) -> pd.DataFrame:
    if countries is None:
        return pd.DataFrame(columns=["group", "offer", "proxy", "scaled_proxy"])
    rows = countries.rows[["group", "offer", "proxy"]].assign(scaled_proxy=scaled_proxy(countries))
    # A spreadsheet would take a name that starts like a formula for one.
    return rows.assign(group=rows["group"].str.replace(r"^(?=[=+\-@\t\r])", "'", regex=True))
