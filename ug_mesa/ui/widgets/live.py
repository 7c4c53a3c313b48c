"""Charts, headline numbers, and the beat that keeps them moving."""

import json
from collections.abc import Callable, Mapping

import solara

from ug_mesa.ui.marks import Spec


@solara.component_vue("chart.vue")
def _Chart(spec: str, pickable: bool, event_pick: Callable) -> None: ...


@solara.component_vue("stats.vue")
def _Stats(items: list[list[str]]) -> None: ...


@solara.component_vue("metronome.vue")
def Metronome(running: bool, beat: int, interval: int, event_tick: Callable) -> None:
    """While `running`, ticks once for each new `beat`, at least `interval` ms apart."""


@solara.component_vue("repeat.vue")
def Repeat(label: str, code: str, event_opened: Callable, link: str = "") -> None:
    """A button that shows Python to copy, and a `link`, which the address bar also follows."""


def Chart(spec: Spec, on_pick: Callable[[float, float], object] | None = None) -> solara.Element:
    """Draw a chart made with `ug_mesa.ui.marks`. `on_pick` hears the x and y of a click."""
    # As one string, which Vue need not copy and watch number by number.
    return _Chart(
        spec=json.dumps(spec, separators=(",", ":"), allow_nan=False),
        pickable=on_pick is not None,
        event_pick=(lambda point: on_pick(*point)) if on_pick else _ignore,
    )


def Stats(numbers: Mapping[str, str]) -> solara.Element:
    return _Stats(items=[[label, value] for label, value in numbers.items()])


def _ignore(_: object) -> None: ...
