"""Users' own classes: load them from a file, send them to workers, and point at their errors."""

from ug_mesa.own_classes.arguments import read_argument
from ug_mesa.own_classes.failures import explain
from ug_mesa.own_classes.loading import load_class

__all__ = ["explain", "load_class", "read_argument"]
