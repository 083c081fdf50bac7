"""Lesson 7: then and now."""

from .climb import Climb, plain_rule
from .exercises import exercise
from .parts import WhatEachPartBuys, typical_savings
from .pricing import SetThePrices
from .root_bounds import RootBounds
from .table import ThenAndNow
from .wall import Ladder, growth

__all__ = [
    "Climb",
    "Ladder",
    "RootBounds",
    "SetThePrices",
    "ThenAndNow",
    "WhatEachPartBuys",
    "exercise",
    "growth",
    "plain_rule",
    "typical_savings",
]
