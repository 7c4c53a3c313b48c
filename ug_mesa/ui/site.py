"""The app with the paper's own model. Solara serves this module."""

from ug_mesa.ui import make_routes

routes = make_routes()
