"""Figure 7: how the fit to Table 1 depends on what the paper leaves open."""

import pandas as pd
from matplotlib.axes import Axes

from ug_mesa import published
from ug_mesa.paper.analysis import misfits
from ug_mesa.paper.design import RULES
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures.plate import Plate, band, letter, panels
from ug_mesa.paper.statistics import intervals
from ug_mesa.parameters import NEWBORNS, PAIRINGS
from ug_mesa.plots.style import BLUE, GREEN, GREY, LABELS, ORANGE, PURPLE, VERMILION
from ug_mesa.published import TRAITS

TICKS = (0.01, 0.03, 0.1, 0.3, 1)


def draw(results: Results) -> Plate:
    figure, axes = panels(2, 3, height=6, sharex=True)
    errors = intervals(misfits(results))
    for panel, newborn in zip(axes, NEWBORNS, strict=False):
        for pairing, colour, marker in zip(PAIRINGS, (GREEN, ORANGE, PURPLE), "os^", strict=True):
            rows = errors.loc[newborn, pairing]
            line = {"marker": marker, "markersize": 3, "label": pairing}
            band(panel, rows.index, rows["ours"], rows["low"], rows["high"], colour, **line)
        panel.set_title(f"newborn: {newborn}")
        panel.set(yscale="log", ylim=(0.005, 0.5))
        panel.set_yticks(TICKS[:-1], map(str, TICKS[:-1]))
    axes[0].set_ylabel("Error against Table 1 (r.m.s.)")
    axes[0].legend(title="pairing", loc="lower right")

    ranges = _authors_reading(results.readings)
    _ranges(axes[3:], ranges)
    for panel in axes:
        panel.axvline(RULES.imitation_rate, color=GREY, linestyle=":", linewidth=1)
        panel.set_xscale("log")
        panel.minorticks_off()
        panel.set_xticks(TICKS, map(str, TICKS))
    figure.supxlabel("Imitation rate", size="medium")
    letter(axes)
    return Plate(
        "The imitation rate that gives Table 1",
        "Not in the paper. (a–c) The root mean square error of the eight simulated ends of Table "
        "1, with 95% bootstrap intervals, under each reading of the rules. (d, e) The final "
        "strategies under the author's other rules, as the median and the 5–95% range; the dashed "
        "lines are the paper's range. (f) The runs left out. The dotted line is the scripts' rate, "
        f"{RULES.imitation_rate}; the paper states {published.IMITATION_RATE:g}.",
        figure,
        {"": errors.rename(columns={"ours": "error"}).reset_index(), "-defaults": ranges},
    )


def _authors_reading(runs: pd.DataFrame) -> pd.DataFrame:
    runs = runs[(runs["newborn"] == RULES.newborn) & (runs["pairing"] == RULES.pairing)]
    groups = runs.groupby(["kappa", "imitation_rate"])
    columns = {
        f"{trait}_{percent}": groups[f"mean_{trait}"].quantile(percent / 100)
        for trait in TRAITS
        for percent in (50, 5, 95)
    }
    return pd.DataFrame(columns | {"collapsed": groups["collapsed"].mean()}).reset_index()


def _ranges(axes: list[Axes], table: pd.DataFrame) -> None:
    for (kappa, rows), colour in zip(table.groupby("kappa"), (BLUE, VERMILION), strict=True):
        rates = rows["imitation_rate"]
        for panel, trait in zip(axes, TRAITS, strict=False):
            middle, low, high = (rows[f"{trait}_{percent}"] for percent in (50, 5, 95))
            band(panel, rates, middle, low, high, colour)
            for end in published.TABLE_1_SIMULATED[kappa][trait]:
                panel.axhline(end, color=colour, linestyle="--", linewidth=0.8)
            panel.set_ylabel(LABELS[trait])
        axes[2].plot(rates, rows["collapsed"], "o-", color=colour, ms=3, label=f"κ = {kappa}")
    axes[2].set_ylabel("Share of runs that collapse")
    axes[2].legend(loc="upper left", bbox_to_anchor=(0.27, 1))
