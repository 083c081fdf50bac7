"""Lesson 3, flows and prices, and the appendix on out-of-kilter."""

from .collapse import Collapse
from .exercises import exercise
from .kilter import OneArc, OutOfKilter
from .least_prices import LeastPrices
from .nudge import Nudge
from .rents import Rents, dual_value
from .warm_start import WarmAndCold

__all__ = [
    "Collapse",
    "LeastPrices",
    "Nudge",
    "OneArc",
    "OutOfKilter",
    "Rents",
    "WarmAndCold",
    "dual_value",
    "exercise",
]
