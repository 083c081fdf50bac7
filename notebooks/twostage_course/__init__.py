"""The lessons' widgets and exercises: a folder for each lesson, and beside them what they share."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .listing import source

if TYPE_CHECKING:
    from .following import suits
    from .progress import Progress

__all__ = ["Progress", "source", "suits"]


def __getattr__(name: str) -> Any:
    """These load the widgets, which the worksheets and the homework command can do without."""
    if home := {"Progress": "progress", "suits": "following"}.get(name):
        return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
