"""Headline numbers, the beat that keeps work going, and the way to repeat it."""

from collections.abc import Callable, Mapping

import solara


@solara.component_vue("stats.vue")
def _Stats(items: list[list[str]]) -> None: ...


@solara.component_vue("metronome.vue")
def Metronome(running: bool, beat: int, interval: int, event_tick: Callable) -> None:
    """While `running`, ticks once for each new `beat`, at least `interval` ms apart."""


@solara.component_vue("repeat.vue")
def Repeat(label: str, code: str, event_opened: Callable, link: str = "") -> None:
    """A button that shows Python to copy, and a `link`, which the address bar also follows."""


def Stats(numbers: Mapping[str, str]) -> solara.Element:
    return _Stats(items=[[label, value] for label, value in numbers.items()])
