"""What is measured of people, and of the model in the same way."""

import numpy as np
import pandas as pd

from ug_mesa.humans.ensemble import Ensemble
from ug_mesa.humans.estimates import (
    Estimate,
    is_even,
    mean_share,
    pairing_rate,
    rate,
    share_rejecting,
    spread,
)
from ug_mesa.humans.people import People

TITLES = {
    "mean_offer": "Mean offer",
    "mean_demand": "Mean demand",
    "rejection_rate": "Rejection rate",
    "same_offers": "These offers rejected",  # the model's agents respond to the people's offers
    "offer_spread": "Spread of offers (s.d.)",
    "demand_spread": "Spread of demands (s.d.)",
    "even_offers": "Offers of one half",
}
_TRIAL_OFFERS = np.arange(1, 13) / 20
_MOST_OFFER_SIZES = 12


def estimate(people: People) -> dict[str, Estimate]:
    """The measures that this shape of table has, with the best guide to kappa first."""
    rows = people.rows
    persons = rows["person"].to_numpy()
    found = {f"mean_{name}": mean_share(rows[name].to_numpy(), persons) for name in people.choices}
    if people.shape == "strategies":
        offers, demands = rows["offer"].to_numpy(), rows["demand"].to_numpy()
        found["rejection_rate"] = pairing_rate(offers, demands, persons)
    elif people.shape == "responses":
        found["same_offers"] = rate(rows["rejected"].to_numpy(), persons)
        if not people.set_offers:
            found["rejection_rate"] = found["same_offers"]
    elif "rejection_rate" in rows and len(known := rows.dropna()) > 1:
        rates = known["rejection_rate"].to_numpy()
        found["rejection_rate"] = mean_share(rates, known["person"].to_numpy())
    return found


def fitted(people: People) -> tuple[str, ...]:
    """The measures to fit to. The rejection rate follows from them, so it is left as a check."""
    means = tuple(f"mean_{name}" for name in people.choices)
    return (*means, "same_offers") if people.shape == "responses" else means


def shapes(people: People) -> dict[str, Estimate]:
    """Measures of the answers' distribution beyond its mean."""
    rows = people.rows
    persons = rows["person"].to_numpy()
    found = {f"{name}_spread": spread(rows[name].to_numpy(), persons) for name in people.choices}
    if "offer" in people.choices:
        offered = rows["offer"].notna().to_numpy()
        found["even_offers"] = rate(is_even(offers_of(people)), persons[offered])
    return found


def offers_of(people: People) -> np.ndarray:
    return people.rows.filter(["offer"]).dropna().to_numpy().ravel()


def distributions(people: People, model: Ensemble) -> pd.DataFrame:
    """Shares at the nearest multiple of 0.05, or of 0.1 if the people answered in tenths."""
    answers = people.rows[people.choices]
    steps = 10 if np.allclose(answers * 10, (answers * 10).round(), equal_nan=True) else 20
    columns = {}
    for trait, agents in (("offer", model.offers), ("demand", model.demands)):
        if trait in answers:
            given = answers[trait].dropna().to_numpy()
            for who, values in (("people", given), ("model", agents.ravel())):
                counts = np.bincount(_nearest_step(values, steps), minlength=steps + 1)
                columns[f"{trait}_{who}"] = counts / len(values)
    return pd.DataFrame(columns, index=pd.Index(np.arange(steps + 1) / steps, name="share"))


def rejection_by_offer(people: People, model: Ensemble) -> pd.DataFrame | None:
    """How often each offer is rejected: as seen, or as the people's demands imply."""
    rows, table = people.rows, []
    if "demand" in rows:
        rows = rows.dropna(subset="demand")
        asked = [(x, rows.assign(offer=x, rejected=rows["demand"] > x)) for x in _TRIAL_OFFERS]
    elif "rejected" not in rows:
        return None
    else:
        few = rows["offer"].nunique() <= _MOST_OFFER_SIZES
        sizes = rows["offer"] if few else _nearest_step(rows["offer"].to_numpy(), 10) / 10
        asked = list(rows.groupby(sizes))
    for offer, answers in asked:
        seen = rate(answers["rejected"].to_numpy(), answers["person"].to_numpy())
        expected = share_rejecting(model.demands.ravel(), answers["offer"].to_numpy()).mean()
        table.append((offer, len(answers), *seen, expected))
    return pd.DataFrame(table, columns=["offer", "answers", "people", "low", "high", "model"])


def _nearest_step(shares: np.ndarray, steps: int) -> np.ndarray:
    """Halves always go up, whatever their binary digits."""
    return np.floor(shares * steps + 0.5 + 1e-9).astype(int)
