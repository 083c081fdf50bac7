"""Lesson 6: the paper's tree."""

from .exercises import exercise
from .race import Race
from .seat import BeTheSolver
from .thrown_away import ThrownAway

__all__ = ["BeTheSolver", "Race", "ThrownAway", "exercise"]
