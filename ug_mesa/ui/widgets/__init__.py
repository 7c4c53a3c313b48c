"""The parts that every page is made of. Words given to any of them are shown as plain text.

A page is a `Box("ug-page", "main")` that holds a side panel and a stage: see `ui.explore`.
"""

from ug_mesa.ui.widgets.hooks import use_kept, use_redraw, use_sender
from ug_mesa.ui.widgets.inputs import (
    Button,
    Choice,
    Download,
    Metronome,
    Repeat,
    Slider,
    Switch,
    TextField,
)
from ug_mesa.ui.widgets.layout import (
    STYLE,
    Box,
    Connection,
    Fold,
    Link,
    Menu,
    Notice,
    Stats,
    Table,
    Text,
    ThemeSwitch,
)

__all__ = [
    "STYLE",
    "Box",
    "Button",
    "Choice",
    "Connection",
    "Download",
    "Fold",
    "Link",
    "Menu",
    "Metronome",
    "Notice",
    "Repeat",
    "Slider",
    "Stats",
    "Switch",
    "Table",
    "Text",
    "TextField",
    "ThemeSwitch",
    "use_kept",
    "use_redraw",
    "use_sender",
]
