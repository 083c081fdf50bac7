"""Lesson 7: write your own solver."""

from ..branching import relax, root
from .checking import check
from .parts import Compare, live_tree
from .scoreboard import Scoreboard
from .shipping import plan_for, ship

__all__ = ["Compare", "Scoreboard", "check", "live_tree", "plan_for", "relax", "root", "ship"]
