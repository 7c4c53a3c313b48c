"""`solara run app.py` serves the same pages as `ug-mesa app`."""

from ug_mesa.ui.site import routes  # noqa: F401
