"""Read a column of responses: accept or reject, yes or no, 1 or 0, or a survey's own codes."""

from collections import Counter

import numpy as np

from ug_mesa.humans.form import Form, canonical
from ug_mesa.tables.columns import Column, listed, quoted

Answer = str | float

_REJECT = ("reject", "rejected", "rejects", "i reject", "refuse", "refused", "decline", "declined")
_ACCEPT = ("accept", "accepted", "accepts", "i accept")
# Those say what they mean in any column. These answer the question in the column's heading.
_YES = (1.0, "yes", "y", "true", "t", "ja", "oui", "si", "sí", "sim", "wahr", "vrai")
_NO = (0.0, "no", "n", "false", "f", "nein", "non", "não", "falsch", "faux")
_NO_ANSWER = {"", "-", "?", "na", "n/a", "nan", "none", "null", "#n/a"}


def read_rejections(form: Form) -> np.ndarray:
    """Whether each row's offer was rejected. A row with no clear answer is left out."""
    table = form.table
    role, column = _find_column(form)
    cells = table.cells(column)
    spellings = {cell: canonical(cell) for cell in set(cells)}
    answers = [spellings[cell] for cell in cells]
    given = Counter(
        answer
        for answer, used in zip(answers, table.in_use, strict=True)
        if used and answer not in _NO_ANSWER and not (isinstance(answer, float) and answer < 0)
    )
    rejects = _meanings(form, role, column, given)
    _check_coverage(form, role, column, given, rejects)
    meanings = (
        f"{_show(a)} {'rejects' if rejects[a] else 'accepts'}" for a in rejects if a in given
    )
    table.notes.append(f"Responses are in {column}, where {listed(meanings)}.")
    table.leave_out(np.array([not cell for cell in cells]), f"{column} is empty")
    table.leave_out(np.array([a not in rejects for a in answers]), f"{column} is not a response")
    return np.array([rejects.get(answer, False) for answer in answers])


def _find_column(form: Form) -> tuple[str, Column]:
    roles = ["rejected"] if form.layout.rejected else ["accepted", "rejected", "response"]
    role = next(role for role in roles if form.candidates(role))
    return role, form.need(role, "responses")


def _meanings(form: Form, role: str, column: Column, given: Counter[Answer]) -> dict[Answer, bool]:
    """For each answer that can be understood, whether it rejects."""
    if not form.code:
        agreeing = {"rejected": (_YES, _NO), "accepted": (_NO, _YES), "response": ((), ())}
        rejecting, accepting = agreeing[role]
        words: tuple[Answer, ...] = (*_REJECT, *rejecting, *_ACCEPT, *accepting)
        return {word: word in _REJECT or word in rejecting for word in words}
    code = canonical(form.code)
    if code not in given:
        seen = listed(map(_show, given))
        raise form.table.error(f"no row has {quoted(form.code)} in {column}, which holds {seen}")
    others = [answer for answer, _ in given.most_common() if answer != code]
    return {code: role == "rejected"} | dict.fromkeys(others[:1], role != "rejected")


def _check_coverage(
    form: Form, role: str, column: Column, given: Counter[Answer], rejects: dict[Answer, bool]
) -> None:
    """A few odd answers are slips. Many, or a missing side, mean a code that we do not know."""
    unknown = sum(count for answer, count in given.items() if answer not in rejects)
    sides = {rejects[answer] for answer in given if answer in rejects}
    if unknown <= given.total() / 4 and (len(sides) == 2 or not unknown):
        return
    seen = listed((_show(answer) for answer, _ in given.most_common()), most=5)
    if len(given) > 3 and all(isinstance(answer, float) for answer, _ in given.most_common(4)):
        advice = "if they are the smallest acceptable offers, name the column with --demand"
    elif role == "response" and given.keys() <= {*_YES, *_NO}:
        advice = "name it with --accepted if 1 or yes means accept, or else with --rejected"
    else:
        example = f"{column.heading[:60]}={_show(next(iter(given)))}".replace("'", "")
        advice = f"give --accepted the column and the code that means accept, as in {example!r}"
    raise form.table.error(f"{column} holds {seen}, whose meaning is not clear: {advice}")


def _show(answer: Answer) -> str:
    return f"{answer:g}" if isinstance(answer, float) else quoted(answer)
