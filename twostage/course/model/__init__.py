"""Lesson 1: the model."""

from .choose_sites import ChooseSites

__all__ = ["ChooseSites"]
