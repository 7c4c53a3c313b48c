"""Tell the user's code from that of Python, the libraries and this package."""

import sys
import sysconfig
from functools import cache
from pathlib import Path

_LIBRARIES = (Path(sysconfig.get_path("stdlib")).resolve(), Path(__file__).resolve().parents[1])


@cache
def is_own_file(name: str) -> bool:
    """Whether code compiled under this file name is the user's. A notebook's cells are."""
    if name.startswith("<"):
        return not name.startswith("<frozen")
    path = Path(name).resolve()
    installed = {"site-packages", "dist-packages"} & {*path.parts}
    return not installed and not any(map(path.is_relative_to, _LIBRARIES))


def is_own_module(name: str) -> bool:
    module = sys.modules.get(name)
    if module is None or name == "__main__":
        return True
    places = [getattr(module, "__file__", None), *vars(module).get("__path__", ())]
    return any(is_own_file(place) for place in places if place)
