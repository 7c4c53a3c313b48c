"""A chart that stands still."""

import json
from collections.abc import Callable

import solara

from ug_mesa.ui.charts.marks import Spec


@solara.component_vue("chart.vue")
def _Chart(spec: str, pickable: bool, event_pick: Callable) -> None: ...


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
