"""The "Your class" page: people's own answers beside the model."""

from ug_mesa.ui.your_class.page import Page

__all__ = ["Page"]
