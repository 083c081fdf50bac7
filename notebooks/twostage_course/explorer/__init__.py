"""The Explorer: one instance to edit, seen through the widgets of the lessons."""

from .linked import Explorer

__all__ = ["Explorer"]
