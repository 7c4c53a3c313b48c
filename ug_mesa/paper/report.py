"""The report: one HTML page that needs no other file."""

import base64
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from ug_mesa import published
from ug_mesa.humans import People
from ug_mesa.paper import design
from ug_mesa.paper.experiments import Results
from ug_mesa.paper.figures.plate import Plate
from ug_mesa.paper.verdicts import RULE
from ug_mesa.parameters import Settings


def render_report(
    results: Results,
    claims: pd.DataFrame,
    plates: dict[Path, Plate],
    tables: dict[str, pd.DataFrame],
    countries: People | None,
    has_earlier: bool,
) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["cell"] = cell
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    images = [base64.b64encode(path.read_bytes()).decode() for path in plates]
    return environment.from_string(template).render(
        results=results,
        claims=claims,
        counts=count_verdicts(claims),
        figures=list(zip(plates.values(), images, strict=True)),
        tables=tables,
        countries=countries,
        has_earlier=has_earlier,
        rule=RULE,
        published=published,
        rules=design.RULES,
        defaults=Settings(),
        quick=results.sizes is design.QUICK,
        version=version("ug-mesa"),
    )


def count_verdicts(claims: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((claims["verdict"] == verdict).sum()) for verdict in RULE}


def cell(value: Any, digits: int = 3) -> str:
    """A value as a table shows it."""
    if not isinstance(value, float):
        return str(value)
    return "" if pd.isna(value) else f"{value:.{digits}g}"
