"""Three assignments for nbgrader, with other numbers for each student. docs/homework.md has the steps."""

from .student import Homework

__all__ = ["Homework"]
