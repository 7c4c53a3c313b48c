"""The side panel: hand in a table, see how it was read, and correct that."""

import re
from collections.abc import Callable
from functools import partial

import solara

from ug_mesa.plots.style import png_of
from ug_mesa.tables.layout import FLAGS
from ug_mesa.ui.widgets import Box, Download, Fold, Notice, Switch, Text, TextField
from ug_mesa.ui.your_class.upload import MAX_UPLOAD, MAX_UPLOAD_MB, Lesson


@solara.component_vue("intake.vue")
def _Intake(limit: int, arrivals: int, event_arrive: Callable, event_sample: Callable) -> None: ...


@solara.component
def Side(lesson: Lesson, redraw: Callable, version: object) -> None:
    """`version` changes with what the panel shows, so that playing does not render it again."""

    def arrive(name: object, buffers: tuple[bytes, ...] = ()) -> None:
        lesson.receive(str(name), b"".join(buffers))

    with Box("ug-side ug-card ug-stack", "aside", aria_label="Your table"):
        Text("Your class", "h1")
        _Intake(
            limit=MAX_UPLOAD,
            arrivals=lesson.arrivals,
            event_arrive=redraw(arrive),
            event_sample=redraw(lambda _: lesson.receive_sample()),
        )
        Text(
            f"CSV, TSV or xlsx, up to {MAX_UPLOAD_MB} MB. It stays in memory, "
            "and no other visitor sees it.",
            classes="ug-muted",
        )
        doubts = lesson.result.people.doubts if lesson.result else ()
        if alarms := list(filter(None, [lesson.error, *doubts])):
            Notice(_with_field_names(" ".join(alarms)), alarm=True).key("alarm")
        if lesson.file:
            _Reading(lesson, redraw)


def _Reading(lesson: Lesson, redraw: Callable) -> None:
    in_sight = [name for name in FLAGS if name in lesson.asked_for or name in lesson.flags]
    for name in in_sight:
        _Field(lesson, redraw, name)
    if result := lesson.result:
        count, *reasons = result.people.tally
        with Box("ug-stack ug-reading", "section", aria_label="How it was read").key("reading"):
            Text("How it was read", "h2", "ug-heading")
            Text(f"{result.people.name}: {count}.", "h3")
            with Box("ug-muted", "ul"):
                for words in (*result.people.notes, *(f"Left out: {why}." for why in reasons)):
                    Text(words, "li")
    with Fold("Read it another way").key("fold"):
        for name in FLAGS:
            if name not in in_sight:
                _Field(lesson, redraw, name)
    if result:
        with Box("ug-pair ug-last").key("downloads"):
            Download("Report (text)", "ug-mesa-class.txt", lambda: f"{result}\n".encode())
            Download("Figure (PNG)", "ug-mesa-class.png", partial(png_of, result.figure))


def _Field(lesson: Lesson, redraw: Callable, name: str) -> None:
    about, change = FLAGS[name], redraw(partial(lesson.set_flag, name))
    if about["metavar"]:
        value, example = lesson.flags.get(name) or "", about["metavar"].lower().replace("|", " or ")
        field = TextField(about["title"], value, change, example, hint=about["help"])
    else:
        on = lesson.result.people.set_offers if lesson.result else bool(lesson.flags.get(name))
        field = Switch(about["title"], on, change, hint=about["help"])
    field.key(f"{name}-{lesson.arrivals}")


def _with_field_names(message: str) -> str:
    """Here a flag such as --pie is a field."""

    def title(flag: re.Match[str]) -> str:
        about = FLAGS.get(flag[1].replace("-", "_"))
        return f"“{about['title']}”" if about else flag[0]

    return re.sub(r"(?<= )--([a-z-]+)", title, message)
