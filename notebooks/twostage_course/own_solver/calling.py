"""Calling a student's function, which may be unwritten, may fail, and may never end."""

import dis
import math
import os
import re
import sys
import traceback
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from time import thread_time
from types import CodeType, FrameType, FunctionType
from typing import Any

import numpy as np

import twostage
from twostage.checks import InputError
from twostage.instance import Instance
from twostage.node import Node
from twostage.result import Plan
from twostage.text import listing, number

PATIENCE = 3.0  # CPU seconds for one call
LIBRARIES = tuple(  # Python's folder, the installed packages', twostage's and the course's
    f"{Path(file).parents[up]}{os.sep}"
    for file, up in ((traceback.__file__, 0), (np.__file__, 1), (twostage.__file__, 0), (__file__, 1))
)
ASK_RETURN = " Does it end with return?"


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

    def __call__(self, *arguments: Any) -> Any:
        deadline, lines, before = thread_time() + self.seconds, 0, sys.gettrace()

        def each_line(frame: FrameType, event: str, _: object) -> Any:
            nonlocal lines
            lines += 1
            if not lines % 16 and thread_time() > deadline:
                raise _Overdue
            return each_line

        def each_call(frame: FrameType, event: str, _: object) -> Any:
            return each_line if _is_students(frame) else None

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
            if unordered := re.search(r"not supported between instances of '(Site|Node)' and '\1'", trouble):
                nodes = unordered[1] == "Node" or self.role == "node order"  # nodes compare by their sites
                kind, key = ("node", "bound") if nodes else ("site", "fixed_cost")
                trouble += f" One {kind} is not less than another. Tell min, max or sorted what to compare,"
                trouble += f" as in key=lambda {kind}: {kind}.{key}."
        first = getattr(arguments[0], "node", arguments[0])
        raise Fault(f"Your {self.role} {trouble}", first if isinstance(first, Node) else None)

    def number(self, *arguments: Any, node: Node | None = None) -> float:
        """Call it, and insist on a number."""
        value = self(*arguments)
        if isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value):
            return float(value)
        advice = ASK_RETURN * (value is None)
        for name in ("value", "cost"):
            advice += f" Did you mean its .{name}?" * hasattr(value, name)
        raise Fault(f"Your {self.role} returned {value!r:.60}, which is not a number.{advice}", node)

    def _line(self, error: BaseException) -> str:
        own = [(frame, line) for frame, line in traceback.walk_tb(error.__traceback__) if _is_students(frame)]
        if not own:
            return ""
        last = traceback.StackSummary.extract(iter(own[-1:]))[0]
        return f" at line {last.lineno}" + f", “{last.line}”" * bool(last.line)


def _is_students(frame: FrameType) -> bool:
    """Their code may be spread over a notebook and files of their own."""
    if file := frame.f_globals.get("__file__"):
        return not file.startswith(LIBRARIES)
    return not frame.f_globals.get("__name__", "").startswith("namedtuple_")  # generated, so it has no file


def borrowed(function: object) -> list[str]:
    """The notebook's instances and nodes that a function, or a helper of it, reads by name."""
    if not isinstance(function, FunctionType):
        return []
    names, codes, found = function.__globals__, [function.__code__], set()
    for code in codes:  # which grows
        inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        for name in (op.argval for op in dis.get_instructions(code) if op.opname == "LOAD_GLOBAL"):
            value = names.get(name)
            if isinstance(value, Instance | Node):
                found.add(name)
            elif isinstance(value, FunctionType) and value.__globals__ is names:
                inner.append(value.__code__)
        codes += [each for each in inner if each not in codes]
    return sorted(found)


def decided(node: Node) -> str:
    """A node in words: "P open; A and B undecided"."""
    sets = (node.open, "open"), (node.closed, "closed"), (node.undecided, "undecided")
    return "; ".join(f"{listing(sites)} {word}" for sites, word in sets if sites)
