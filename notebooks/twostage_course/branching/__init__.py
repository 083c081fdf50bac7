"""Lesson 2: branch and bound, as the textbooks have it."""

from .relaxing import relax, root

__all__ = ["relax", "root"]
