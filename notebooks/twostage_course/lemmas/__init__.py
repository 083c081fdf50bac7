"""Lesson 4: the four lemmas, their proofs, and what goes wrong without their conditions."""

from .breaking import BreakIt, EveryCase
from .exercises import exercise
from .hatless import HatlessSearch, LostPlan
from .picker import Lemma
from .proofs import CheaperSupply, SavingAsArea
from .search import case_for

__all__ = [
    "BreakIt",
    "CheaperSupply",
    "EveryCase",
    "HatlessSearch",
    "Lemma",
    "LostPlan",
    "SavingAsArea",
    "case_for",
    "exercise",
]
