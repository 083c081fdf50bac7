"""How an instance and a result display themselves, though the model knows nothing of the views."""

from collections.abc import Callable
from typing import Any

VIEWS: dict[str, Callable[..., Any]] = {}
"""Filled in by the package's `__init__`, with functions that load their view when first called."""


class Shown:
    """In a notebook it shows as tables and a picture."""

    def _repr_html_(self) -> str:
        return VIEWS["html"](self)

    def _ipython_display_(self) -> None:
        VIEWS["show"](self)
