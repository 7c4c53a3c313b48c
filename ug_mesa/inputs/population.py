"""A population to start from."""

from dataclasses import dataclass, field
from typing import Any

from ug_mesa.errors import InputError
from ug_mesa.inputs.labels import Labelled, is_path, label_and_digest

MAX_WEALTH = 1e15


@dataclass(frozen=True)
class Population(Labelled):
    """Checked, read-only arrays, one entry for each agent."""

    theta: Any = field(compare=False, repr=False)
    lambda_: Any = field(compare=False, repr=False)
    B: Any = field(compare=False, repr=False, default=None)


def parse_population(source: Any) -> Population:
    """Take a file, or a table with the columns theta, lambda_ and optionally B."""
    if isinstance(source, Population):
        return source
    import pandas as pd

    from ug_mesa.tables.population import read_population

    table = read_population(source) if is_path(source) else source
    try:
        table = pd.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise InputError(f"expected a table or a file ({error})") from None
    if "lambda_" not in table:
        table = table.rename(columns={"lambda": "lambda_"})
    names = ["theta", "lambda_", "B"] if "B" in table else ["theta", "lambda_"]
    columns = [_column(table, name) for name in names]
    return Population(*label_and_digest(source, *columns), *columns)


def _column(table: Any, name: str) -> Any:
    import pandas as pd

    if list(table.columns).count(name) != 1:
        raise InputError(f"the table needs one column named {name}")
    values = pd.to_numeric(table[name], errors="coerce").astype(float).to_numpy() + 0.0
    if name == "B":
        valid, wanted = (values > 0) & (values <= MAX_WEALTH), f"above 0 and at most {MAX_WEALTH:g}"
    else:
        valid, wanted = (values >= 0) & (values <= 1), "from 0 to 1"
    if not valid.all():
        row = valid.argmin()
        raise InputError(f"{name} must be {wanted}, but row {row + 1} has {table[name].iloc[row]}")
    values.flags.writeable = False
    return values
