"""The app's pages, and the frame round them. Solara serves this module."""

from importlib.resources import files
from typing import Any

import solara

from ug_mesa import published
from ug_mesa.simulation import simulate
from ug_mesa.ui import explore, lessons, sweep, your_class
from ug_mesa.ui.charts.live_run import LiveRun
from ug_mesa.ui.serving import server
from ug_mesa.ui.widgets import Box, Link, Text, ThemeSwitch
from ug_mesa.ui.widgets.hooks import visitor

STYLE = files("ug_mesa.ui.widgets").joinpath("style.css").read_text(encoding="utf-8")


def warm_up() -> None:
    """Compile and compute before the server opens, so that no visitor waits for it."""
    for network in (None, "ring"):
        settings: dict[str, Any] = {"network": network, "kappa": 0.5, "mutation": 0.01}
        run = LiveRun(1, **settings)
        while not run.model.measures.births:
            run.advance(1)
        simulate(seed=1, rounds=1, progress=False, **settings)
    lessons.prepare()


@solara.component
def Frame(children: list[solara.Element]) -> None:
    visitor.provide(solara.use_memo(dict, []))
    here = solara.use_router().path_routes[0]
    with Box("ug"):
        solara.Style(STYLE)
        with Box("ug-top", "header"):
            Text(server.TITLE, "span", "ug-brand")
            with Box("", "nav", aria_label="Pages"):
                for route in routes:
                    to = "/" + route.path.strip("/")
                    Link(label=str(route.label), to=to, current=route.path == here.path)
            Text(f"After {published.CITATION}", "span", "ug-credit")
            ThemeSwitch()
        solara.v.Html(tag="div", children=children)


routes = [
    solara.Route("/", component=explore.Page, label="Explore", layout=Frame),
    solara.Route("sweep", component=sweep.Page, label="Sweep"),
    solara.Route("lessons", children=lessons.ROUTES, label="Lessons"),
    solara.Route("class", component=your_class.Page, label="Your class"),
]

server.configure()
warm_up()
