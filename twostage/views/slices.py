"""A slice of long work. It stands apart from `clock`, so that a lecture page needs no widget library."""

from collections.abc import Iterator
from itertools import count
from time import perf_counter


def work_on(work: Iterator[object], steps: int | None, seconds: float) -> bool:
    """Go on for this many steps or seconds, whichever ends first. True if the work has ended."""
    until = perf_counter() + seconds
    try:
        for _ in count() if steps is None else range(steps):
            next(work)
            if perf_counter() >= until:
                break
    except StopIteration:
        return True
    return False
