"""Every number and direction that the paper states, beside ours."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ug_mesa.humans import People
from ug_mesa.paper.claims import headlines, people, simulation, table_1, theory, variants
from ug_mesa.paper.design import UNEQUAL
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.verdicts import Claim, Estimate


def check_claims(results: Results, countries: People | None) -> pd.DataFrame:
    """A row for each claim, indexed by its topic."""
    topics = {
        "Headline numbers": headlines.claims(results.main),
        "Theory": theory.claims(results),
        "Strategies": simulation.strategies(results),
        "Wealth and death": simulation.wealth_and_death(results),
        "Table 1": table_1.claims(results),
        "Variants": variants.claims(results),
        "People": people.claims(results, countries),
    }
    return _table(topics, "topic").set_index("topic")


def compare_rules(results: Results) -> pd.DataFrame:
    """A row for each headline number under each set of rules."""
    runs = {"Author's rules": results.main, "Caches from 1 to 2": results.variants[UNEQUAL]}
    claims = {name: headlines.claims(each) for name, each in (runs | results.beside).items()}
    return _table(claims, "rules").drop(columns=["verdict", "cause"])


def _table(groups: Mapping[str, Iterable[Claim]], key: str) -> pd.DataFrame:
    rows = [
        (name, one.text, str(one.paper), *(one.estimate or [np.nan] * 3), one.verdict, one.cause)
        for name, claims in groups.items()
        for one in claims
    ]
    return pd.DataFrame(
        rows, columns=[key, "claim", "paper", *Estimate._fields, "verdict", "cause"]
    )
