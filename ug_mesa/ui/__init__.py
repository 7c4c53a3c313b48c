"""The browser app, and histograms for Mesa's own `SolaraViz` page."""

from ug_mesa.ui.serving import guard_server
from ug_mesa.ui.stock import LambdaHistogram, ThetaHistogram, WealthHistogram

__all__ = ["LambdaHistogram", "ThetaHistogram", "WealthHistogram"]

guard_server()
