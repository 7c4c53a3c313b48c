"""Numba, set up once: no GIL, exact arithmetic, and a disk cache that cannot go stale."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_RULES = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
_FINGERPRINT = hashlib.sha256(_RULES).hexdigest()[:8]


def jit(function: Function) -> Function:
    """Compile `function` on its first call."""
    # Numba watches only a function's own file, and would miss an edit to a rule that it calls.
    function.__qualname__ += f"_{_FINGERPRINT}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": True}
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder to cache in
        compiled = numba.njit(**options)(function)
    return compiled
