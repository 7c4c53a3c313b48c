"""The "Your class" page: people's own answers beside the model."""

from ug_mesa.ui.classroom.page import Page

__all__ = ["Page"]
