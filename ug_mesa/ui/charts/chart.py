"""The widgets that put charts on a page: one that stands still, and a stage on which runs play."""

import json
from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files

import solara
from pydantic import ValidationError

from ug_mesa.ui.charts.marks import Spec
from ug_mesa.ui.charts.playback import Playback, Request, Seen
from ug_mesa.ui.widgets import use_sender

_SOURCES = "\n".join(
    files(__package__).joinpath(f"{name}.js").read_text(encoding="utf-8")
    for name in ("chart", "tape", "live_chart", "player")
)
SCRIPT = f"""(() => {{
"use strict";
{_SOURCES}
window.ugCharts = {{ Chart, Player }};
dispatchEvent(new Event("ug-charts"));
}})();"""


@solara.component_vue("script.vue")
def ChartScript(source: str = SCRIPT) -> None:
    """Brings the chart code to the browser. Charts wait for it."""


@solara.component_vue("chart.vue")
def _Chart(spec: str, pickable: bool, event_pick: Callable) -> None: ...


@solara.component_vue("stage.vue")
def _Stage(take: int, event_ask: Callable, event_see: Callable, event_reset: Callable) -> None: ...


def Chart(spec: Spec, on_pick: Callable[[float, float], object] | None = None) -> solara.Element:
    """Draw a chart made with `marks`. `on_pick` hears the x and y of a click."""

    def pick(point: object) -> None:
        match point:
            case [int() | float() as x, int() | float() as y] if on_pick:
                across, up = spec["x"], spec["y"]
                if across["low"] <= x <= across["high"] and up["low"] <= y <= up["high"]:
                    on_pick(x, y)

    # As one string, which Vue need not copy and watch number by number.
    text = json.dumps(spec, separators=(",", ":"), allow_nan=False)
    return _Chart(spec=text, pickable=on_pick is not None, event_pick=pick)


def Stage(
    playback: Playback, on_reset: Callable[[], object], on_kappa: Callable[[], object] = tuple
) -> solara.Element:
    """A playback's buttons, numbers, timeline and charts. Playing renders nothing in Solara.

    `on_kappa` hears when the round on the screen has another cost of living than before.
    """
    return _Take(playback, playback.take, on_reset, on_kappa).key(f"stage-{id(playback)}")


@solara.component
def _Take(playback: Playback, take: int, on_reset: Callable, on_kappa: Callable) -> solara.Element:
    def hear(kind: type[Seen], data: object) -> None:
        kappa = playback.kappa
        with suppress(ValidationError):
            message = kind.model_validate(data)
            if isinstance(message, Request):
                send("answer", *playback.answer(message))
            else:
                playback.see(message)
        if playback.kappa != kappa:
            on_kappa()

    stage = _Stage(
        take=take,
        event_ask=lambda data: hear(Request, data),
        event_see=lambda data: hear(Seen, data),
        event_reset=lambda _: on_reset(),
    )
    send = use_sender(stage)
    return stage
