"""Branch and bound for two-stage facility location, one visible step at a time."""

from typing import TYPE_CHECKING, Any

from . import examples, step
from .algorithm.node import Node
from .algorithm.rules import Choice
from .checks import InputError
from .files import load, save
from .generator import generate
from .instance import Instance, Site
from .result import Plan, Result
from .solving import solve, steps

if TYPE_CHECKING:
    from .views.walkthrough import Walkthrough

__all__ = [
    "Choice",
    "InputError",
    "Instance",
    "Node",
    "Plan",
    "Result",
    "Site",
    "examples",
    "generate",
    "load",
    "save",
    "solve",
    "step",
    "steps",
    "walkthrough",
]


def walkthrough(instance: Instance, method: str = "paper", **options: Any) -> "Walkthrough":
    """In a notebook, the search on a live tree.

    It takes the options of `solve`, and also `controls=False` (no sliders or switches) and
    `flow_chart=True`.
    """
    from .views.walkthrough import Walkthrough

    return Walkthrough(instance, method, **options)
