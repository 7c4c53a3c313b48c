"""Numbers as people type them: 0.4, 0,4, 40%, $4, 4 points, 4/10, 1.234,5."""

import math
import re
from collections.abc import Iterable
from itertools import islice

PERCENT, MONEY = "%", "money"
CURRENCY = r"[a-z]{0,2}[$€£¥₹₩₽₺₪]|usd|eur|gbp|chf|dollars?|euros?|pounds?"
POINTS = r"points?|pts?|tokens?|coins?|ecus?"

_PLAIN_FORMS = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: ord("-")}
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?)(?P<before>{CURRENCY})? ?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<exponent>e[-+]?\d{1,3})?"
    rf" ?(?:(?P<percent>%|percent|pct)|(?P<after>{CURRENCY}|{POINTS})"
    r"|(?:/|out of) ?(?P<whole>[1-9]\d*))?"
)
_PLAIN = re.compile(r"\d{1,30}(\.\d{1,30})?(e-\d\d)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,234: about one, or over a thousand?
_OTHER = {".": ",", ",": "."}
_WELL_FORMED = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(\{other}\d\d)*([{other}' ]\d{{3}})+)(\{mark}\d*)?")
    for mark, other in _OTHER.items()
}


class AmbiguousNumber(Exception):
    """The cell's value depends on a decimal mark that is not known."""


def parse_number(cell: str, decimal: str | None) -> tuple[float, str]:
    """A cell's value (NaN if it has none) and its unit: PERCENT, MONEY or "".

    `decimal` is the decimal mark, for the cells that do not show which it is.
    """
    if _PLAIN.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell):  # a shortcut for most cells
        return float(cell), ""
    match = _match(cell)
    if match is None:
        return math.nan, ""
    digits = match["digits"]
    if _EITHER_WAY.fullmatch(digits):
        if decimal is None:
            raise AmbiguousNumber
    elif (decimal := _shown_mark(digits)) is None:
        return math.nan, ""
    plain = re.sub(rf"[{_OTHER[decimal]}' ]", "", digits).replace(",", ".")
    value = float(match["sign"] + plain + (match["exponent"] or ""))
    if not math.isfinite(value):
        return math.nan, ""
    if match["whole"]:
        return 100 * value / float(match["whole"]), PERCENT
    if match["percent"]:
        return value, PERCENT
    return value, MONEY if match["before"] or match["after"] else ""


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells show, if they show one and agree on it."""
    marked = (_match(cell) for cell in cells if "." in cell or "," in cell)
    numbers = (match["digits"] for match in islice(marked, 5000) if match)
    shown = {_shown_mark(digits) for digits in numbers if not _EITHER_WAY.fullmatch(digits)}
    shown.discard(None)
    return shown.pop() if len(shown) == 1 else None


def spell(value: float) -> str:
    """Text that `parse_number` reads back as `value`, whatever the decimal mark."""
    text = repr(value)
    return text + "0" if _EITHER_WAY.fullmatch(text.lstrip("-")) else text


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > 60:
        return None
    if not cell.isascii():
        cell = " ".join(cell.translate(_PLAIN_FORMS).replace("’", "'").split())
    return _NUMBER.fullmatch(cell.lower())


def _shown_mark(digits: str) -> str | None:
    return next((mark for mark, form in _WELL_FORMED.items() if form.fullmatch(digits)), None)
