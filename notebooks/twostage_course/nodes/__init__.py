"""Lesson 5: what the solver works out inside one node."""

from .bounds import Bounds
from .compose import Compose
from .exercises import exercise
from .facts import omegas
from .inside import InsideNode
from .omega import PlantOmega, WarehouseOmega
from .ready import node_for
from .reductions import ReductionOne, ReductionTwo, worth

__all__ = [
    "Bounds",
    "Compose",
    "InsideNode",
    "PlantOmega",
    "ReductionOne",
    "ReductionTwo",
    "WarehouseOmega",
    "exercise",
    "node_for",
    "omegas",
    "worth",
]
