"""Branch and bound for two-stage facility location, one visible step at a time."""

from .checks import InputError
from .instance import Instance, Site
from .result import Plan, Result

__all__ = ["InputError", "Instance", "Plan", "Result", "Site"]
