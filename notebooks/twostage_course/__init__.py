"""The lessons' widgets and exercises: a folder for each lesson, and beside them what they share."""

from .following import suits
from .listing import source
from .progress import Progress

__all__ = ["Progress", "source", "suits"]
