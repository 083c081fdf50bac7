"""The textbook search, gathered node by node, and each node's story in the standard words."""

import math
from typing import Any, NamedTuple

from twostage.algorithm.transport import why_node_falls_short
from twostage.instance import Instance
from twostage.methods.lp import LpBound, share_text
from twostage.node import Node
from twostage.result import Plan
from twostage.solving import steps
from twostage.step import Branched, Dropped, NewBest, NodeTaken, Step
from twostage.text import listing, number
from twostage.views.tree import Tree


class Visit(NamedTuple):
    """What happened in one node. `relaxed` is None if it is infeasible, or was pruned as soon as taken."""

    taken: NodeTaken
    relaxed: LpBound | None
    end: Dropped | Branched
    incumbent: Plan | None  # after the visit
    steps: list[Step]

    @property
    def node(self) -> Node:
        return self.taken.node

    @property
    def best(self) -> float:
        """The incumbent's cost after the visit."""
        return self.incumbent.cost if self.incumbent else math.inf

    @property
    def fate(self) -> str:
        """Either "branched" or the reason for pruning."""
        return self.end.reason if isinstance(self.end, Dropped) else "branched"

    def verdict(self) -> str:
        """What becomes of the node, and why."""
        end, bound, best = self.end, number(self.end.bound), number(self.taken.best)
        if isinstance(end, Branched):
            assert self.relaxed
            hope = f"The bound {bound} is below the incumbent's {best}"
            hope = hope if self.incumbent else "There is no incumbent yet"
            return (
                f"{hope}, and the solution is fractional. Branch on {end.site}, which "
                f"at {share_text(self.relaxed.shares[end.site])} is nearest to half open: "
                f"node {end.closed.number} closes it and node {end.opened.number} opens it."
            )
        if end.reason == "infeasible":
            return f"Prune by infeasibility: {why_node_falls_short(self.node)}."
        if end.reason == "overtaken":
            return f"Prune by bound at once: its parent's bound {bound} cannot beat the incumbent's {best}."
        if end.reason == "bound":
            return f"Prune by bound: its lower bound {bound} cannot beat the incumbent's {best}."
        news = f"It beats {best}, and is the new" if self.taken.best < math.inf else "It is the first"
        return (
            f"Prune by integrality: no site is fractional, so the solution is a plan, and at {bound} it is "
            f"the cheapest in the node. {news} incumbent."
        )


def visits(instance: Instance, **options: Any) -> list[Visit]:
    """Run method "lp"."""
    found, incumbent = [], None
    for step in steps(instance, "lp", **options):
        if isinstance(step, NodeTaken):
            taken, relaxed, run = step, None, list[Step]()
        run.append(step)
        if isinstance(step, LpBound):
            relaxed = step
        elif isinstance(step, NewBest):
            incumbent = step.plan
        elif isinstance(step, Dropped | Branched):
            found.append(Visit(taken, relaxed, step, incumbent, list(run)))
    return found


def tree_after(instance: Instance, done: list[Visit]) -> Tree:
    """The tree as these visits leave it."""
    return Tree(instance, (step for visit in done for step in visit.steps))


def decided(node: Node) -> str:
    """Such as "Wonju open, Daegu closed"."""
    parts = [
        f"{listing(sites, 4)} {word}"
        for sites, word in ((node.open, "open"), (node.closed, "closed"))
        if sites
    ]
    return ", ".join(parts) or "every site undecided"
