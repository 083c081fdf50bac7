"""Branch and bound for two-stage facility location, one visible step at a time."""

from . import step
from .algorithm.node import Node
from .algorithm.rules import Choice
from .checks import InputError
from .generator import generate
from .instance import Instance, Site
from .result import Plan, Result
from .solving import solve, steps

__all__ = [
    "Choice",
    "InputError",
    "Instance",
    "Node",
    "Plan",
    "Result",
    "Site",
    "generate",
    "solve",
    "step",
    "steps",
]
