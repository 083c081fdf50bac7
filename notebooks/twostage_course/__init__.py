"""The lessons' widgets and exercises. They serve the notebooks and may change with them."""

from .listing import source

__all__ = ["source"]
