"""What a student's notebook holds: their numbers, and the visible tests."""

import math
import os
import textwrap
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from twostage.checks import require
from twostage.instance import Instance
from twostage.text import count, listing, number
from twostage.views.display import instance_html, plain

from ..own_solver.calling import Fault, Part, Unwritten
from ..own_solver.cases import differ
from ..own_solver.checking import CHECKS
from .drawing import SUITS, instance_of, plain_id

NO_ID = "Type your id between the quotation marks in the first code cell, and run all cells again."


class Mistake(AssertionError):
    """A failed test. Jupyter and nbgrader's feedback show its sentence, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return [_wrapped(f"✕ {line}") for line in str(self).splitlines()]


class Homework:
    """One student's copy of one assignment. Every test fails if it is handed in under another id."""

    def __init__(self, assignment: int, student: str, course: str = "") -> None:
        require(assignment in SUITS, "assignment", assignment, "1, 2 or 3")
        self.assignment, self.student, self.course = assignment, plain_id(student), course
        # nbgrader runs a submission in autograded/STUDENT/ASSIGNMENT.
        grading = os.environ.get("NBGRADER_EXECUTION") == "autograde"
        self._owner = Path.cwd().parent.name if grading else None

    @property
    def instance(self) -> Instance:
        """The student's numbers."""
        self.require_own()
        return instance_of(self.assignment, self.student, self.course)

    def require_own(self) -> None:
        """Fail unless there is an id and, during grading, it is that of the student who handed this in."""
        if obstacle := self._obstacle():
            raise Mistake(obstacle)

    def answered(self, **answers: object) -> None:
        """Fail unless each answer is a number. This does not tell whether it is right."""
        self.require_own()
        given = []
        for name, value in answers.items():
            if value is None:
                raise Mistake(f"{name} is not answered yet. Put your number in place of None.")
            if not isinstance(value, Real) or isinstance(value, bool) or not math.isfinite(value):
                raise Mistake(f"{name} is {value!r:.40}. Give one number, with no comma or quotation mark.")
            given.append(f"{name} = {number(float(value), 4)}")
        if self._owner is None:
            print(f"Noted: {listing(given)}. You learn whether that is right when it is graded.")

    def tries(self, function: Callable[..., Any], cases: Iterable[tuple[Sequence[Any], Any, str]]) -> None:
        """Each case holds the arguments, the right result, and what a wrong one has overlooked."""

        def check(function: Callable[..., Any]) -> str:
            part, tried = Part("function", function), 0
            for arguments, right, why in cases:
                call, tried = f"{part.__name__}({', '.join(map(repr, arguments))})", tried + 1
                try:
                    value = part.number(*arguments) if isinstance(right, Real) else part(*arguments)
                except Unwritten:
                    raise Fault(f"{part.__name__} is not written yet.") from None
                except Fault as fault:
                    raise Fault(f"In {call}: {fault}") from None
                if differ(value, float(right)) if isinstance(right, Real) else value != right:
                    raise Fault(f"{call} gave {value!r:.60}, but should give {right!r}. {why}")
            return f"{part.__name__} passes {count(tried, 'test')}."

        self.check(check, function)

    def check(self, check: str | Callable[..., str], function: Callable[..., Any], **options: int) -> None:
        """Run one of lesson 7's checks, given by its name. Another `seed` gives it other instances."""
        self.require_own()
        try:
            praise = (CHECKS[check] if isinstance(check, str) else check)(function, **options)
        except Fault as fault:
            if fault.node:
                from IPython.display import HTML, display

                display(HTML(instance_html(fault.node.instance)))
            raise Mistake(str(fault)) from None
        print(_wrapped(f"✓ {praise}"))

    def __repr__(self) -> str:
        return self._obstacle() or f"Assignment {self.assignment}, with the numbers for the id {self.student}"

    def _repr_html_(self) -> str:
        tables = "" if self._obstacle() else instance_html(self.instance)
        return f"<p><b>{plain(repr(self))}</b></p>{tables}"

    def _obstacle(self) -> str:
        if not self.student:
            return NO_ID if self._owner is None else "No id was typed in this notebook."
        if self._owner is not None and plain_id(self._owner) != self.student:
            return f"This notebook was done under the id “{self.student}”, but “{self._owner}” handed it in."
        return ""


def _wrapped(sentence: str) -> str:
    """nbgrader's feedback page cuts long lines off."""
    return textwrap.fill(sentence, 90, subsequent_indent="  ", break_on_hyphens=False)
