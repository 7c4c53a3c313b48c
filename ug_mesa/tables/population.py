"""Read a population to start the model from."""

import warnings
from pathlib import Path

import pandas as pd

from ug_mesa.tables.columns import Column, Table, describe_dropped, listed
from ug_mesa.tables.shares import read_shares
from ug_mesa.tables.text import read_bytes, read_text

__all__ = ["read_population", "read_text"]


def read_population(path: str | Path) -> pd.DataFrame:
    """The columns theta, lambda_ and, if the file has it, B. Warns of the rows it leaves out."""
    table = Table(read_bytes(path), str(path), roles=("offer", "demand", "wealth"))
    table.leave_out_strays()
    table.require_rows(1)
    columns = {}
    for name, role in (("theta", "offer"), ("lambda_", "demand")):
        if (column := _only(table, role)) is None:
            raise table.lacks(f"{role}s", f"call it {name} or {role}")
        advice = "write shares (0.4) or percentages (40%), or amounts beside a column 'pie'"
        columns[name] = read_shares(table, column, name, None, advice)
    if column := _only(table, "wealth"):
        columns["B"] = table.numbers(column)[0]
        table.leave_out(columns["B"] <= 0, f"{column} is not above 0")
    table.require_rows(1)
    if table.dropped:
        reasons = "; ".join(describe_dropped(table.dropped))
        count = f"{len(table.dropped):,} of {len(table.lines):,}"
        warnings.warn(f"{path}: left out {count} rows: {reasons}", stacklevel=2)
    return pd.DataFrame({name: values[table.in_use] for name, values in columns.items()})


def _only(table: Table, role: str) -> Column | None:
    found = table.usual(role)
    if len(found) > 1:
        raise table.error(f"{listed(map(str, found))} could each be the {role}: keep one")
    return found[0] if found else None
