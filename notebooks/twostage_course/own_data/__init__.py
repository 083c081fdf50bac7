"""Lesson 8: a case on a real map, the wider model, and the student's own data."""

from .case import korea
from .exercises import exercise
from .lemma_two import LemmaTwoFails
from .questions import WhatIf, candidates, regrets, what_if
from .restrictions import Restrictions, cost_by_count
from .upload import Upload

__all__ = [
    "LemmaTwoFails",
    "Restrictions",
    "Upload",
    "WhatIf",
    "candidates",
    "cost_by_count",
    "exercise",
    "korea",
    "regrets",
    "what_if",
]
