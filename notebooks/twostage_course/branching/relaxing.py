"""What a loop of one's own is built on: the root, and a node's LP relaxation."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from twostage.checks import require
from twostage.instance import Instance, Site
from twostage.methods.lp import LpBound
from twostage.node import Node
from twostage.solving import make_run, steps
from twostage.text import listing, number


class Relaxed(NamedTuple):
    """A solved relaxation: its least cost, and how open each site is. If infeasible, ∞ and no shares."""

    value: float
    shares: Mapping[Site, float]

    @property
    def fractional(self) -> list[Site]:
        """The partly open sites, the nearest to half open first."""
        partly = [site for site, share in self.shares.items() if 0 < share < 1]
        return sorted(partly, key=lambda site: round(abs(self.shares[site] - 0.5), 11))

    @property
    def used(self) -> list[Site]:
        """The sites that are open, wholly or partly."""
        return [site for site, share in self.shares.items() if share]

    def __repr__(self) -> str:
        shares = listing(f"{site} {number(self.shares[site])}" for site in self.used)
        return f"<Relaxation: {f'{number(self.value)}, with {shares}' if self.shares else 'infeasible'}>"


def root(instance: Instance) -> Node:
    """The node that holds every plan."""
    return make_run(instance, "lp").root


def relax(node: Node, formulation: str = "paper") -> Relaxed:
    """Solve the node's LP relaxation, in which an undecided site may be partly open.

    The `formulation` is one of those of `solve`: by default, model (P).
    """
    require(isinstance(node, Node), "node", node, "a node, such as root(instance)")
    for step in steps(node.instance, "lp", formulation=formulation, force=node.decisions, node_limit=1):
        if isinstance(step, LpBound):
            return Relaxed(step.value, dict(step.shares))
    return Relaxed(math.inf, {})
