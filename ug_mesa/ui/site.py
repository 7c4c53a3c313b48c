"""The app's pages, and the frame round them. Solara serves this module."""

from importlib.resources import files

import solara

from ug_mesa.ui import explore, server
from ug_mesa.ui.state import visitor
from ug_mesa.ui.widgets import Box, Link, Text, ThemeSwitch

STYLE = files("ug_mesa.ui.widgets").joinpath("style.css").read_text(encoding="utf-8")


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
                    Link(label=route.label, to=to, current=route.path == here.path)
            ThemeSwitch()
        solara.v.Html(tag="div", children=children)


routes = [
    solara.Route("/", component=explore.Page, label="Explore", layout=Frame),
]

server.configure()
