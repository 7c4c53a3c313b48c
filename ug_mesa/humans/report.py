"""A comparison in words and small tables."""

import re
import textwrap
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ug_mesa import published
from ug_mesa.humans.findings import Findings
from ug_mesa.humans.fitting import KAPPAS
from ug_mesa.humans.measures import TITLES
from ug_mesa.humans.noise import SNAPSHOTS, NoiseFit

WIDTH = 96
IMPLIED_DEMANDS = "Demands were not asked for, so they are drawn to match the rejections."


def report(result: Findings) -> str:
    people = result.people
    count, *reasons = people.tally
    sections = {
        f"{people.name}: {count}": _wrapped([*people.notes, *(f"Left out: {r}." for r in reasons)]),
        "Check this": _wrapped(people.doubts),
        f"People beside the model {model_words(result)}": _table(measure_rows(result)),
        "Which cost of living fits?": _wrapped(verdict(result, name) for name in result.fits),
        "Offers against the proxy": _wrapped(regression_words(result)),
        f"Distributions, in steps of {result.distributions.index[1]:.0%}": _table(
            _distribution_rows(result)
        ),
        "Rejection by offer size": _table(_rejection_rows(result)),
        "Where imitation takes these people": _wrapped(imitation_words(result)),
    }
    if fit := result.noise_fit:
        legend = "* fitted. Plain has no noise. The control has the noise, but no selection."
        sections["With noise"] = [*_wrapped([*noise_words(fit), legend]), *_table(noise_rows(fit))]
    return "\n\n".join("\n".join([title, *lines]) for title, lines in sections.items() if lines)


def model_words(result: Findings) -> str:
    return f"at kappa {result.model_kappa:.2f} ({published.N} agents, round {published.ROUNDS})"


def measure_rows(result: Findings) -> list[list[str]]:
    rows = [["", "People", "95% interval", "Model", "95% of runs"]]
    for name, (value, low, high, model, model_low, model_high) in result.measures.iterrows():
        people = [f"{value:.1%}", _span(low, high)]
        rows.append([TITLES[name], *people, f"{model:.1%}", _span(model_low, model_high)])
    return rows


def verdict(result: Findings, name: str) -> str:
    """What one measure says about kappa."""
    fit, value = result.fits[name], result.measures.loc[name, "people"]
    lead, tried = f"{TITLES[name]}, {value:.1%}:", f"from {KAPPAS[0]:.2f} to {KAPPAS[-1]:.2f}"
    means = result.curves.loc[name, "mean"].loc[list(KAPPAS)]
    reach = f"For kappa {tried}, the model averages {_span(means.min(), means.max())}."
    if fit.verdict == "none":
        return f"{lead} no kappa fits. {reach}"
    low = f"{fit.low:.2f}" + " or less" * (fit.low == KAPPAS[0])
    high = f"{fit.high:.2f}" + " or more" * (fit.high == KAPPAS[-1])
    if fit.verdict == "stray":
        where = f" at kappa {low} to {high}" * fit.telling
        return f"{lead} no kappa fits on average. {reach} A single run{where} can stray this far."
    if fit.flat:
        return f"{lead} within the model's reach, but no guide to kappa. {reach}"
    if fit.telling:
        return f"{lead} kappa {fit.best:.2f} fits best (95% interval {low} to {high})."
    return f"{lead} kappa {fit.best:.2f} fits best, but any kappa {tried} could give this."


def regression_words(result: Findings) -> list[str]:
    if (line := result.regression) is None:
        return []
    curve = result.curves.loc["mean_offer", "mean"]
    model_slope = np.polyfit(curve.index, curve, 1)[0]
    trend = (
        "do not clearly change"
        if line.low <= 0 <= line.high
        else "fall"
        if line.slope < 0
        else "rise"
    )
    agrees = "inside" if line.low <= model_slope <= line.high else "outside"
    return [
        f"Over {line.groups} groups, offers {trend} with the proxy, scaled to kappa "
        f"{curve.index[0]:g} to {curve.index[-1]:g}: slope {line.slope:.2f} (95% interval "
        f"{line.low:.2f} to {line.high:.2f}), "
        f"r-squared {line.r_squared:.2f}, p {line.p_value:.2g}.",
        f"The model's slope is {model_slope:.2f}, {agrees} that interval.",
    ]


def imitation_words(result: Findings) -> list[str]:
    if result.imitation is None or result.population is None:
        return []
    offer, demand = result.population.mean()
    lines = []
    if result.people.shape == "responses":
        lines.append(IMPLIED_DEMANDS)
    for end in result.imitation.groupby("kappa").tail(1).itertuples():
        lost = f"{end.collapsed} of {end.runs} runs collapse"
        if end.collapsed == end.runs:
            lines.append(f"At kappa {end.kappa:g}, {lost}.")
        else:
            lines.append(
                f"At kappa {end.kappa:g}, in {end.round} rounds, offers go from {offer:.1%} "
                f"to {end.offer:.1%} (95% of runs: {_span(end.offer_low, end.offer_high)}) and "
                f"demands from {demand:.1%} to {end.demand:.1%} "
                f"({_span(end.demand_low, end.demand_high)}); {lost}."
            )
    return lines


def noise_words(fit: NoiseFit) -> list[str]:
    rounds = f"rounds {SNAPSHOTS[0]:,} to {SNAPSHOTS[-1]:,}"
    lines = [
        f"Over {rounds}, the model comes closest at kappa {fit.kappa:g} and noise {fit.noise:g}."
    ]
    if (ranges := fit.ranges) is None:
        return [
            *lines,
            "Even there it does not fit: no population of the model is like these people.",
        ]
    spans = []
    for (name, (low, high)), tried in zip(ranges.items(), fit.region.axes[::-1], strict=True):
        less, more = " or less" * int(low == tried[0]), " or more" * int(high == tried[-1])
        spans.append(f"{name} from {low:g}{less} to {high:g}{more}")
    verdict = (
        "These answers narrow down both settings"
        if fit.told_apart
        else "The two settings cannot be told apart"
    )
    lines.append(f"{verdict}: pairs with {' and '.join(spans)} could give these people (95%).")
    table = fit.measures.drop(index=list(fit.fitted))
    missed = table.index[(table["model"] < table["low"]) | (table["model"] > table["high"])]
    if len(missed):
        names = ", ".join(TITLES[name].lower().removesuffix(" (s.d.)") for name in missed)
        lines.append(f"Not fitted, and outside the people's interval: {names}.")
    return lines


def region_title(fit: NoiseFit) -> str:
    if fit.ranges is None:
        return "No kappa and noise fit"
    return (
        "Kappa and noise that fit (95%)"
        if fit.told_apart
        else "Many pairs of kappa and noise fit (95%)"
    )


def noise_rows(fit: NoiseFit) -> list[list[str]]:
    rows = [["", "People", "95% interval", "With noise", "Plain", "Control"]]
    for name, (value, low, high, *models) in fit.measures.iterrows():
        cells = ("collapses" if np.isnan(mean) else f"{mean:.1%}" for mean in models)
        rows.append(
            [TITLES[name] + "*" * (name in fit.fitted), f"{value:.1%}", _span(low, high), *cells]
        )
    return rows


def typeset(words: str) -> str:
    """The report is in ASCII, for any terminal. A page or a figure can do better."""
    words = re.sub(r"(?<=\d)-(?=\d)", "–", words).replace("r-squared", "r²")
    return re.sub("[Kk]appa", "κ", words)


def _distribution_rows(result: Findings) -> list[list[str]]:
    table = result.distributions
    points = (0.05, 0.25, 0.5, 0.75, 0.95)
    rows = [["Percentile", *(f"{point * 100:.0f}" for point in points)]]
    for column in table:
        reached = np.searchsorted(table[column].cumsum().round(9), points)
        trait, who = column.split("_")
        rows.append([f"{trait.title()}s, {who}", *(f"{x:.0%}" for x in table.index[reached])])
    return rows if len(table.columns) else []


def _rejection_rows(result: Findings) -> list[list[str]]:
    table: pd.DataFrame | None = result.rejection
    if table is None:
        return []
    return [["Offer", "Answers", "People", "95% interval", "Model"]] + [
        [f"{100 * offer:.3g}%", f"{answers:,}", f"{people:.1%}", _span(low, high), f"{model:.1%}"]
        for offer, answers, people, low, high, model in table.itertuples(index=False)
    ]


def _span(low: float, high: float) -> str:
    return f"{100 * low:.1f}-{high:.1%}"


def _wrapped(sentences: Iterable[str]) -> list[str]:
    return [
        textwrap.fill(
            text, WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
        )
        for text in sentences
    ]


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  " + "   ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for label, *cells in rows
    ]
