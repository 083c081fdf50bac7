"""Guards against floating point. In exact arithmetic each would be a plain comparison, or nothing at all.

A saving is the difference of two shipping costs. Beside lanes that cost 1e12, that difference has lost
its last digits, and a site must not be decided, nor a node dropped, on the strength of those.
"""

from typing import Protocol

from ..instance import Instance

ROUNDING = 1e-13  # a relative difference this small is floating-point noise
GAP = 1e-12  # a plan must be cheaper than Z̄ by this share to count as better


class Solved(Protocol):
    """The transportation problem that a saving was taken from."""

    @property
    def instance(self) -> Instance: ...

    @property
    def doubt(self) -> float: ...


def difference(larger: float, smaller: float) -> float:
    """larger − smaller, or 0 if that is only noise."""
    return larger - smaller if larger - smaller > ROUNDING * larger else 0.0


def surely_below(saving: float, cost: float, t1: Solved | None) -> bool:
    """Whether saving < cost."""
    return saving + (t1.doubt if t1 else 0.0) < cost * (1 - ROUNDING)


def surely_above(bound: float, best: float, saving: float, t1: Solved | None) -> bool:
    """Whether bound > best, for a bound made of this saving and others."""
    return bound - doubt_in_sum(t1) > best + ROUNDING * (best + saving)


def doubt_in_sum(t1: Solved | None) -> float:
    """How far rounding may have moved a sum of savings, one for each site."""
    return t1.doubt * (len(t1.instance.plants) + len(t1.instance.warehouses)) if t1 else 0.0


def trusted(bound: float, doubt: float) -> float:
    """LB₂ is a difference. When V₁ dwarfs it, rounding may have raised it, and `doubt` must come off."""
    return bound if doubt < 1e-9 * bound else bound - doubt
