"""Buttons and fields: the browser's own, so that they work by keyboard and on a phone."""

from collections.abc import Callable, Sequence
from typing import Any

import solara


@solara.component_vue("button.vue")
def _Button(
    label: str,
    icon: str,
    hint: str,
    primary: bool,
    disabled: bool,
    pressed: bool | None,
    event_click: Callable,
) -> None: ...


@solara.component_vue("field.vue")
def _Field(
    kind: str,
    label: str,
    value: Any,
    options: dict[str, Any],
    event_edit: Callable,
    hint: str = "",
    error: str = "",
    eager: bool = False,
) -> None: ...


@solara.component_vue("download.vue")
def _Download(label: str, filename: str, event_request: Callable) -> None: ...


def Button(
    label: str,
    on_click: Callable[[], object],
    *,
    icon: str = "",
    hint: str = "",
    primary: bool = False,
    disabled: bool = False,
    pressed: bool | None = None,
) -> solara.Element:
    """`icon` is the name of a Material Design icon, such as "play"."""
    return _Button(
        label=label,
        icon=icon,
        hint=hint,
        primary=primary,
        disabled=disabled,
        pressed=pressed,
        event_click=lambda _: on_click(),
    )


def Slider(
    label: str,
    value: float,
    on_value: Callable[[Any], object],
    *,
    high: float = 1,
    step: float = 0.01,
    stops: Sequence[float] | None = None,
    percent: bool = False,
    **extras: Any,
) -> solara.Element:
    """From 0 to `high`, or along `stops`. It reports when let go, or all the way if `eager`.

    Every field also takes a `hint` and an `error`.
    """
    options = {"min": 0, "max": high, "step": step, "stops": stops, "percent": percent}
    return _field("slider", label, value, on_value, options, extras)


def Choice(
    label: str, value: str, on_value: Callable[[Any], object], choices: Sequence[str], **extras: Any
) -> solara.Element:
    return _field("choice", label, value, on_value, {"choices": list(choices)}, extras)


def Switch(
    label: str, value: bool, on_value: Callable[[Any], object], **extras: Any
) -> solara.Element:
    return _field("switch", label, value, on_value, {}, extras)


def TextField(
    label: str, value: str, on_value: Callable[[Any], object], placeholder: str = "", **extras: Any
) -> solara.Element:
    return _field("text", label, value, on_value, {"placeholder": placeholder}, extras)


@solara.component
def Download(label: str, filename: str, make: Callable[[], bytes]) -> solara.Element:
    """A button that makes a file when pressed, and keeps no copy of it."""

    def send(_: object) -> None:
        widget.current.send({"method": "save"}, [make()])

    def find_widget() -> None:
        widget.current = solara.get_widget(button)

    widget: Any = solara.use_ref(None)
    button = _Download(label=label, filename=filename, event_request=send)
    solara.use_effect(find_widget, [])
    return button


def _field(
    kind: str, label: str, value: Any, on_value: Callable, options: dict, extras: dict
) -> solara.Element:
    return _Field(
        kind=kind, label=label, value=value, options=options, event_edit=on_value, **extras
    )
