"""Lesson 1: the model."""

from .brute_force import Doubling, every_plan
from .choose_sites import ChooseSites
from .constraints import Constraints
from .exercises import exercise
from .greedy_rules import Greedy, greedy, greedy_record
from .plans import plan_for
from .what_if import WhatIf

__all__ = [
    "ChooseSites",
    "Constraints",
    "Doubling",
    "Greedy",
    "WhatIf",
    "every_plan",
    "exercise",
    "greedy",
    "greedy_record",
    "plan_for",
]
