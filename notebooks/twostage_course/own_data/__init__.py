"""Lesson 6: a case on a real map, and the student's own data."""

from .case import korea
from .exercises import exercise
from .questions import WhatIf, candidates, regrets, what_if
from .upload import Upload

__all__ = ["Upload", "WhatIf", "candidates", "exercise", "korea", "regrets", "what_if"]
