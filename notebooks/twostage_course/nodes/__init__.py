"""Lesson 4: what the solver works out inside one node."""

from .bounds import Bounds
from .compose import Compose
from .exercises import exercise
from .omega import PlantOmega, WarehouseOmega
from .reductions import ReductionOne, ReductionTwo, worth

__all__ = [
    "Bounds",
    "Compose",
    "PlantOmega",
    "ReductionOne",
    "ReductionTwo",
    "WarehouseOmega",
    "exercise",
    "worth",
]
