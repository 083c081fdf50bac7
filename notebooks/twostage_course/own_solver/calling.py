"""Calling a student's function, which may be unwritten, may fail, and may never end."""

import math
import sys
import traceback
from collections.abc import Callable
from numbers import Real
from time import thread_time
from types import FrameType
from typing import Any

from twostage.checks import InputError
from twostage.node import Node
from twostage.result import Plan
from twostage.text import listing, number

PATIENCE = 3.0  # CPU seconds for one call


class Fault(InputError):
    """What is wrong with a student's function, and the node and the plan that show it."""

    def __init__(self, sentence: str, node: Node | None = None, plan: Plan | None = None) -> None:
        super().__init__(sentence)
        self.node, self.plan = node, plan


class Unwritten(Fault):
    """The function is still the stub."""


class _Overdue(BaseException):
    """Not an `Exception`, or a student's `except Exception` could go on looping."""


class Part:
    """A student's function, whose every failure is a `Fault`.

    A call ends by itself after `patience` times `PATIENCE`. Jupyter's stop button would not do: it cannot
    reach the thread on which the live tree runs, and nobody is there to press it during grading.
    """

    def __init__(self, role: str, function: Callable[..., Any], patience: float = 1) -> None:
        if not callable(function):
            raise Fault(f"Your {role} is {function!r:.40}, not a function. Give its name, with no ( ).")
        self.role, self.function, self.seconds = role, function, patience * PATIENCE
        self.__name__ = getattr(function, "__name__", role)
        self._own = getattr(
            function, "__globals__", vars(sys.modules["__main__"])
        )  # marks the student's code

    def __call__(self, *arguments: Any) -> Any:
        deadline, lines, before, own = thread_time() + self.seconds, 0, sys.gettrace(), self._own

        def each_line(frame: FrameType, event: str, _: object) -> Any:
            nonlocal lines
            lines += 1
            if not lines % 16 and thread_time() > deadline:
                raise _Overdue
            return each_line

        def each_call(frame: FrameType, event: str, _: object) -> Any:
            return each_line if frame.f_globals is own else None

        try:
            sys.settrace(each_call)
            try:
                return self.function(*arguments)
            finally:
                sys.settrace(before)
        except Fault:
            raise
        except NotImplementedError:
            raise Unwritten(f"Your {self.role} is not written yet.") from None
        except _Overdue as error:
            trouble = f"was stopped after {number(self.seconds)} seconds{self._line(error)}."
            trouble += " Is that an endless loop?"
        except Exception as error:
            trouble = f"failed{self._line(error)}. {type(error).__name__}: {str(error).rstrip('.'):.300}."
        first = getattr(arguments[0], "node", arguments[0])
        raise Fault(f"Your {self.role} {trouble}", first if isinstance(first, Node) else None)

    def number(self, *arguments: Any, node: Node | None = None) -> float:
        """Call it, and insist on a number."""
        value = self(*arguments)
        if isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value):
            return float(value)
        advice = " Does it end with return?" if value is None else ""
        for name in ("value", "cost"):
            advice += f" Did you mean its .{name}?" * hasattr(value, name)
        raise Fault(f"Your {self.role} returned {value!r:.60}, which is not a number.{advice}", node)

    def _line(self, error: BaseException) -> str:
        own = [
            (frame, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_globals is self._own
        ]
        if not own:
            return ""
        last = traceback.StackSummary.extract(iter(own[-1:]))[0]
        return f" at line {last.lineno}" + f", “{last.line}”" * bool(last.line)


def decided(node: Node) -> str:
    """A node in words: "P open; A and B undecided"."""
    sets = (node.open, "open"), (node.closed, "closed"), (node.undecided, "undecided")
    return "; ".join(f"{listing(sites)} {word}" for sites, word in sets if sites)
