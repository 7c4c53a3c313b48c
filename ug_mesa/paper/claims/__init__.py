"""Every number and direction that the paper states, beside ours."""

import numpy as np
import pandas as pd

from ug_mesa.humans import People
from ug_mesa.paper.claims import people, simulation, table_1, theory, variants
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.verdicts import Estimate

COLUMNS = ["claim", "paper", *Estimate._fields, "verdict"]


def check_claims(results: Results, countries: People | None) -> pd.DataFrame:
    """A row of COLUMNS for each claim, indexed by its topic."""
    topics = {
        "Theory": theory.claims(results),
        "Strategies": simulation.strategies(results),
        "Wealth and death": simulation.wealth_and_death(results),
        "Table 1": table_1.claims(results),
        "Variants": variants.claims(results),
        "People": people.claims(results, countries),
    }
    rows = [
        (topic, claim.text, str(claim.paper), *(claim.estimate or [np.nan] * 3), claim.verdict)
        for topic, claims in topics.items()
        for claim in claims
    ]
    return pd.DataFrame(rows, columns=["topic", *COLUMNS]).set_index("topic")
