"""Lesson 9: then and now."""

from .climb import Climb
from .exercises import exercise
from .market import Market, plain_rule
from .parts import WhatEachPartBuys, typical_savings
from .pricing import SetThePrices
from .root_bounds import RootBounds, WhyStronger
from .table import ThenAndNow
from .wall import Ladder, growth

__all__ = [
    "Climb",
    "Ladder",
    "Market",
    "RootBounds",
    "SetThePrices",
    "ThenAndNow",
    "WhatEachPartBuys",
    "WhyStronger",
    "exercise",
    "growth",
    "plain_rule",
    "typical_savings",
]
