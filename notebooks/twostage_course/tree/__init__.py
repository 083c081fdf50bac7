"""Lesson 5: the tree."""

from .exercises import exercise
from .race import Race
from .seat import BeTheSolver

__all__ = ["BeTheSolver", "Race", "exercise"]
