"""Read a table of people in any of its three shapes."""

from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias
from unicodedata import normalize

import numpy as np
import pandas as pd

from ug_mesa.errors import InputError
from ug_mesa.humans.answers import read_rejections
from ug_mesa.humans.form import Form
from ug_mesa.humans.people import SHAPES, People, Shape
from ug_mesa.tables.columns import Column
from ug_mesa.tables.headings import fold, unit_of
from ug_mesa.tables.layout import parse_layout
from ug_mesa.tables.numbers import PERCENT
from ug_mesa.tables.shares import look_like_shares, read_shares
from ug_mesa.tables.text import read_bytes, within_limit

Source: TypeAlias = str | Path | pd.DataFrame | BytesIO

FEWEST_ROWS = 3
_ASK_FOR_PIE = "give the size of the pie with --pie (100 for percentages, 1 for shares)"


def read_people(source: Source, **flags: Any) -> People:
    """Read people's answers from a CSV, TSV or xlsx file, a `BytesIO` of one, or a DataFrame.

    The keywords are the flags of `ug-mesa compare`: `pie`, `offer`, `kept`, `demand`, `accepted`,
    `rejected`, `person`, `group`, `proxy`, `rejection_rate`, `where`, `set_offers`, `sheet` and
    `decimal`. Where the table leaves scale or meaning open, an `InputError` asks for one.
    """
    form = open_form(source, **flags)
    table = form.table
    form.select_rows()
    table.leave_out_strays()
    table.require_rows(FEWEST_ROWS)
    shape = _shape(form)
    table.notes.append(f"Each row is {SHAPES[shape]}.")
    columns = {"offer": _offers(form)} | _READERS[shape](form)
    columns["person"] = np.arange(len(table.lines)) if shape == "groups" else _persons(form)
    table.require_rows(FEWEST_ROWS)
    # Rounding keeps a tie a tie: 1 - 0.8 must meet a demand of 0.2.
    rows = pd.DataFrame(columns, index=pd.Index(table.lines, name="line"))[table.in_use]
    rows = rows.round({"offer": 12, "demand": 12, "rejection_rate": 12})
    if shape == "groups" and rows["proxy"].nunique() == 1:
        raise table.error("the proxy is the same for every group, so it cannot be scaled")
    set_offers = _offers_were_set(form, shape, rows)
    return People(
        table.name,
        shape,
        rows,
        dropped=dict(sorted(table.dropped.items())),
        notes=tuple(table.notes),
        doubts=tuple(_doubts(rows)),
        set_offers=set_offers,
        proxy_name=form.need("proxy", "").heading if shape == "groups" else "",
    )


def open_form(source: Source, **flags: Any) -> Form:
    if isinstance(source, pd.DataFrame):
        name = "table"
        data = source.to_csv(index=any(source.index.names)).encode("utf-8", "replace")
        flags = {"decimal": "."} | flags
    elif isinstance(source, BytesIO):
        data, name = source.getvalue(), getattr(source, "name", "table")
    elif isinstance(source, str | Path):
        data, name = read_bytes(source), str(source)
    else:
        raise InputError(f"people come from a file or a DataFrame, not a {type(source).__name__}")
    return Form(within_limit(data, name), name, parse_layout(**flags))


def _shape(form: Form) -> Shape:
    layout = form.layout
    if layout.proxy or layout.rejection_rate:
        return "groups"
    if layout.accepted or layout.rejected:
        return "responses"
    if form.candidates("demand"):
        return "strategies"
    if form.candidates("rejection_rate") or (form.candidates("proxy") and form.one_row_a_group()):
        return "groups"
    if any(map(form.candidates, ("accepted", "rejected", "response"))):
        return "responses"
    raise form.table.lacks(
        "demands, responses or cost-of-living proxy",
        "name the column with --demand, --accepted, --rejected or --proxy",
    )


def _offers(form: Form) -> np.ndarray:
    table = form.table
    if not form.layout.kept and (column := form.find("offer")):
        return read_shares(table, column, "the offer", form.pie(), _ASK_FOR_PIE)
    column = form.need("kept", "offers", "--offer, or with --kept if it is what proposers keep")
    return 1 - read_shares(table, column, "what the proposer keeps", form.pie(), _ASK_FOR_PIE)


def _strategies(form: Form) -> dict[str, Any]:
    column = form.need("demand", "demands")
    return {"demand": read_shares(form.table, column, "the demand", form.pie(), _ASK_FOR_PIE)}


def _responses(form: Form) -> dict[str, Any]:
    return {"rejected": read_rejections(form)}


def _groups(form: Form) -> dict[str, Any]:
    table, proxy, group = form.table, form.need("proxy", "proxy"), form.find("group")
    table.notes.append(f"The proxy is {proxy}.")
    names = table.cells(group) if group else [""] * len(table.lines)
    columns: dict[str, Any] = {
        "group": [" ".join(normalize("NFC", name).split()) for name in names]
    }
    columns["proxy"] = values = table.numbers(proxy)[0]
    table.leave_out(np.abs(values) > 1e30, f"{proxy} is impossibly large")
    if rate := form.find("rejection_rate") or form.find("rejected"):
        columns["rejection_rate"] = _rates(form, rate)
    return columns


def _rates(form: Form, column: Column) -> np.ndarray:
    """Studies often report no rejection rate. Such a group still has its offer."""
    table = form.table
    values, units = table.numbers(column, required=False)
    bare = values[table.in_use & (units != PERCENT) & (values >= 0)]
    in_percent = unit_of(column.heading) == PERCENT or not look_like_shares(bare)
    if in_percent and bare.any() and bare.max() < 1:
        raise table.error(f"{column} is headed as a percentage but looks like shares: rename it")
    rates = values / np.where((units == PERCENT) | in_percent, 100, 1)
    rates[(rates < 0) | (rates > 1)] = np.nan
    scale = "percentages" if in_percent or not len(bare) else "shares"
    table.notes.append(f"Rejection rates are in {column}, as {scale}.")
    table.note_rows(np.isnan(rates), "No usable rejection rate")
    return rates


_READERS = {"strategies": _strategies, "responses": _responses, "groups": _groups}


def _persons(form: Form) -> np.ndarray:
    """A number for each person, so that one's many answers do not count as many people."""
    table = form.table
    # Of several labels, such as a name and an id, the finest tells namesakes apart.
    labelled = {
        column: [
            fold(cell) or line for cell, line in zip(table.cells(column), table.lines, strict=True)
        ]
        for column in form.candidates("person")
    }
    numbered = {
        c: pd.factorize(np.array(labels, dtype=object))[0] for c, labels in labelled.items()
    }
    counts = {column: len(np.unique(numbers[table.in_use])) for column, numbers in numbered.items()}
    column = max(counts, key=counts.__getitem__, default=None)
    if column is None or counts[column] == table.in_use.sum():
        return np.arange(len(table.lines))
    if counts[column] < FEWEST_ROWS:
        table.notes.append(f"{column} has too few values to name people; each row counts as one.")
        return np.arange(len(table.lines))
    table.notes.append(f"{column} names {counts[column]:,} people; intervals allow for repeats.")
    return numbered[column]


def _offers_were_set(form: Form, shape: Shape, rows: pd.DataFrame) -> bool:
    if form.layout.set_offers and shape != "responses":
        raise form.table.error("--set-offers is for a table of offers accepted or rejected")
    if shape != "responses" or form.layout.set_offers is False:
        return False
    counts = rows["offer"].value_counts()
    # People who choose freely never spread this evenly.
    balanced = len(counts) >= 4 and counts.min() >= max(10, 0.9 * counts.max())
    if form.layout.set_offers or balanced:
        sign = "" if form.layout.set_offers else "Every offer occurs about equally often. "
        form.table.notes.append(f"{sign}The offers count as the experimenter's, not as behaviour.")
    return bool(form.layout.set_offers or balanced)


def _doubts(rows: pd.DataFrame) -> list[str]:
    """Signs that a column means the opposite of how it was read."""
    doubts = []
    if (mean := rows["offer"].mean()) > 0.6:
        doubts.append(
            f"Offers average {mean:.2f} of the pie, which is rare. Check --pie, "
            "and use --kept if the column is what the proposer keeps."
        )
    if mean < 0.1 or ("demand" in rows and 0 < rows["demand"].max() <= 0.01):
        doubts.append("The amounts are tiny shares of the pie, which is rare. Check --pie.")
    if "rejected" in rows:
        by_response = rows.groupby("rejected")["offer"].mean()
        if by_response.get(True, 0) > by_response.get(False, 1):
            doubts.append(
                "Higher offers are rejected more often, which is rare. "
                "Check --accepted against --rejected, and --offer against --kept."
            )
    return doubts
