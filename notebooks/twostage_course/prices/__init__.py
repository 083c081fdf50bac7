"""Lesson 2: flows and prices."""

from .collapse import Collapse
from .exercises import exercise
from .kilter import OneArc, OutOfKilter
from .nudge import Nudge
from .rents import Rents, dual_value
from .warm_start import WarmAndCold

__all__ = ["Collapse", "Nudge", "OneArc", "OutOfKilter", "Rents", "WarmAndCold", "dual_value", "exercise"]
