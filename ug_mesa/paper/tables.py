"""The tables of the report."""

from typing import Any

import pandas as pd

from ug_mesa import published
from ug_mesa.paper.analysis import TABLE_1_CELLS, mean_field_comparison, regressions, table_1
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.statistics import interval, mean_of
from ug_mesa.published import TRAITS

COMPARISONS = (
    ("euler at half the step", "euler"),
    ("ode at half the tolerance", "ode"),
    ("euler", "ode"),
)


def table_1_intervals(results: Results) -> pd.DataFrame:
    """The paper's Table 1 and ours, an interval a row."""
    simulated, rows = table_1(results.main, 0), []
    for kappa, trait in TABLE_1_CELLS:
        found: dict[tuple[str, str], Any] = {
            ("simulated", "paper"): published.TABLE_1_SIMULATED[kappa][trait],
            ("simulated", "ours"): simulated[kappa, trait][:, 0],
            ("estimated", "paper"): published.TABLE_1_ESTIMATED[kappa][trait],
        }
        for density in results.sizes.densities:
            found["estimated", density] = results.landscapes[kappa, density].interval(trait)
        rows += [(trait, kappa, *key, *ends) for key, ends in found.items()]
    return pd.DataFrame(rows, columns=["trait", "kappa", "kind", "source", "low", "high"])


def families(results: Results) -> pd.DataFrame:
    """How many rounds each family of densities won."""
    rows = []
    for kappa, trait in TABLE_1_CELLS if "fitted" in results.sizes.densities else ():
        counts = results.landscapes[kappa, "fitted"].families[trait].value_counts()
        rows.append((trait, kappa, ", ".join(f"{name} {count}" for name, count in counts.items())))
    return pd.DataFrame(rows, columns=["trait", "kappa", "rounds won"])


def variant_means(variants: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The final strategies of each variant at each kappa, and the runs left out."""
    runs = pd.concat(variants, names=["variant", None])
    columns = {f"{how}_{name}": (f"mean_{name}", how) for name in TRAITS for how in ("mean", "std")}
    counts = {"runs": ("collapsed", "size"), "collapsed": ("collapsed", "sum")}
    return runs.groupby(["variant", "kappa"], sort=False).agg(**counts, **columns).reset_index()


def collapses(results: Results) -> pd.DataFrame:
    """The collapsed runs of each variant, with a column per kappa."""
    variants = results.variants | results.beside
    counts = variant_means(variants).set_index(["variant", "runs", "kappa"])["collapsed"]
    table = counts.unstack().loc[list(variants)].rename(columns="{:g}".format)
    return table.reset_index().rename_axis(columns=None)


def regression_table(results: Results) -> pd.DataFrame:
    """Each slope with its interval, and its p and adjusted r^2."""
    rows = [
        (*key, *interval(line.slope), line.p[0], line.adjusted_r2[0])
        for key, line in regressions(results).items()
    ]
    columns = ["trait", "variant", "slope", "low", "high", "p", "adjusted_r2"]
    return pd.DataFrame(rows, columns=columns)


def numerics(results: Results) -> pd.DataFrame:
    """The mean difference between runs from the same seeds that are integrated in two ways."""
    rows = []
    for one, other in COMPARISONS:
        first, second = (
            results.numerics[name].set_index(["kappa", "seed"]) for name in (one, other)
        )
        for kappa in results.sizes.numerics_kappas:
            row = {"difference": f"{one} - {other}", "kappa": kappa}
            for trait in TRAITS:
                change = (first[f"mean_{trait}"] - second[f"mean_{trait}"])[kappa]
                names = trait, f"{trait}_low", f"{trait}_high"
                row |= dict(zip(names, interval(mean_of(change)), strict=True))
            rows.append(row)
    return pd.DataFrame(rows)


def mean_field_errors(results: Results) -> pd.DataFrame:
    """The largest gap between the mean field and the mean of the large runs, up to a round."""
    table = mean_field_comparison(results)
    table["gap"] = (table["mean_field"] - table["simulated"]).abs()
    gaps = {
        last: table[table["round"] <= last].pivot_table("gap", "kappa", "measure", "max")
        for last in (published.LANDSCAPE_ROUND, results.sizes.mean_field_rounds)
    }
    return (
        pd.concat(gaps, names=["up to round"]).iloc[:, ::-1].rename_axis(columns=None).reset_index()
    )
