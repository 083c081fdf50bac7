"""The steps of a search. Each is immutable, holds its numbers, and prints as a sentence.

A sentence is put together only when somebody asks for it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Protocol

from .checks import Array
from .instance import Site
from .node import Node
from .result import Plan, Result
from .text import count, listing, number

__all__ = [
    "Bound",
    "Branched",
    "Dropped",
    "Finished",
    "NewBest",
    "NodeTaken",
    "OmegaTest",
    "OpenTest",
    "Step",
    "T1Solved",
]


class Flow(Protocol):
    """A solved shipping problem: its cost, and flows shaped like the two cost arrays."""

    @property
    def value(self) -> float: ...

    @property
    def inbound(self) -> Array: ...

    @property
    def outbound(self) -> Array: ...


def _too_few(node: Node) -> str:
    return "they lack capacity or lanes"


@dataclass(frozen=True, slots=True)
class Step:
    """Any step. `node` is the node being worked on, as it stands after the step."""

    node: Node


@dataclass(frozen=True, slots=True)
class NodeTaken(Step):
    """The `taken`-th node leaves the waiting list. `lower_bound` and `best` are for the whole problem."""

    taken: int
    waiting: int
    lower_bound: float
    best: float

    def __str__(self) -> str:
        node = self.node
        if not (node.open or node.closed):
            return f"Take node {node.number}, the root: every site is undecided."
        sets = [
            f"{listing(sites)} {word}"
            for sites, word in ((node.open, "open"), (node.closed, "closed"))
            if sites
        ]
        start = f", starting from its parent's bound {number(node.bound)}" if node.depth else ""
        waiting = count(self.waiting, "node")
        return f"Take node {node.number} ({'; '.join(sets)}){start}. Still waiting: {waiting}."


@dataclass(frozen=True, slots=True)
class T1Solved(Step):
    """T₁ ships through the open sites alone. `flow` is None if they cannot meet demand."""

    flow: Flow | None
    inherited: bool
    _why: Callable[[Node], str] = field(default=_too_few, repr=False, compare=False)

    @property
    def value(self) -> float:
        """V₁, or ∞."""
        return self.flow.value if self.flow else inf

    def __str__(self) -> str:
        node = self.node
        if not self.flow:
            why = self._why(node)
            return f"The open sites alone cannot meet demand: {why}. So T₁ is infeasible, and there is no Ω."
        costs = f"shipping costs V₁ = {number(self.value)}"
        if self.inherited:
            return f"Closing a site leaves T₁ as it was in the parent: {costs}."
        return f"Solve T₁, with only the open sites ({listing(node.open)}): {costs}."


@dataclass(frozen=True, slots=True)
class OmegaTest(Step):
    """Reduction I: an undecided site's Ω against its fixed cost."""

    site: Site
    omega: float
    closed: bool

    def __str__(self) -> str:
        site, omega, fixed = self.site, number(self.omega), number(self.site.fixed_cost)
        too_little = f"saves at most Ω = {omega}, less than its fixed cost {fixed}"
        if self.closed:
            return f"Close {site}: opening it {too_little} (Reduction I)."
        if self.omega == inf:
            return f"{site} stays undecided: it reaches a warehouse that no open plant does, so Ω = ∞."
        if omega != fixed and self.omega < site.fixed_cost:
            return f"{site} {too_little}, but Reduction I is off."
        return (
            f"{site} stays undecided: opening it could save up to Ω = {omega}, "
            f"enough for its fixed cost {fixed}."
        )


@dataclass(frozen=True, slots=True)
class OpenTest(Step):
    """Reduction II: LB₂ without an undecided site's net saving, against the best cost."""

    site: Site
    omega: float
    lb2: float
    best: float
    opened: bool

    def __str__(self) -> str:
        site, best = self.site, number(self.best)
        if self.lb2 == -inf or self.omega <= site.fixed_cost:
            why = "LB₂ is −∞" if self.lb2 == -inf else f"Ω = {number(self.omega)} leaves it no net saving"
            return f"Reduction II cannot open {site}: {why}."
        without = (
            f"LB₂ + (Ω − fixed cost) = {number(self.lb2)} "
            f"+ ({number(self.omega)} − {number(site.fixed_cost)}) "
            f"= {number(self.lb2 + self.omega - site.fixed_cost)}"
        )
        if self.opened:
            return (
                f"Open {site}: a plan without it costs at least {without}, "
                f"more than Z̄ = {best} (Reduction II)."
            )
        return f"Reduction II cannot open {site}: without it the bound is {without}, not above Z̄ = {best}."


_BOUND_SENTENCES = {
    "LB₁": "{0} fixed + {1} for CP′, where undecided sites charge by the unit",
    "LB₂": "{0} fixed + {1} shipping − {2} that undecided sites could save at most",
    "UB₁": "{0} fixed + {1} shipping, if every undecided site is closed",
    "UB₂": "{0} fixed + {1} for the flow of CP′ at true costs + {2} for the undecided sites that it uses",
}


@dataclass(frozen=True, slots=True)
class Bound(Step):
    """One bound on the node: "LB₁", "LB₂", "UB₁" or "UB₂". `value` is the sum of `terms`."""

    name: str
    value: float
    terms: tuple[float, ...]
    best: float
    flow: Flow | None

    @property
    def lower(self) -> bool:
        """Whether this is a lower bound."""
        return self.name.startswith("LB")

    def __str__(self) -> str:
        parts = _BOUND_SENTENCES[self.name].format(*(number(abs(term)) for term in self.terms))
        return f"{'Lower' if self.lower else 'Upper'} bound {self.name} = {number(self.value)}: {parts}."


@dataclass(frozen=True, slots=True)
class NewBest(Step):
    """A plan cheaper than the `previous` best, found by `source`."""

    plan: Plan
    previous: float
    source: str

    @property
    def cost(self) -> float:
        """The new Z̄."""
        return self.plan.cost

    def __str__(self) -> str:
        fall = f"falls from {number(self.previous)} to" if self.previous < inf else "is"
        return (
            f"New best plan, from {self.source}: open {listing(self.plan.open_sites)}. "
            f"The best cost Z̄ {fall} {number(self.cost)}."
        )


@dataclass(frozen=True, slots=True)
class Dropped(Step):
    """The node gets no children. `reason` is one of:

    - "infeasible": the sites not closed cannot meet demand;
    - "bound": its lower bound cannot beat the best cost;
    - "overtaken": while it waited, the best cost fell to its parent's bound or below;
    - "solved": no site is undecided, so `bound` is its exact cost.
    """

    reason: str
    bound: float
    best: float
    _why: Callable[[Node], str] = field(default=_too_few, repr=False, compare=False)

    def __str__(self) -> str:
        node, bound, best = self.node, number(self.bound), number(self.best)
        if self.reason == "infeasible":
            why = f"the sites not closed cannot meet demand ({self._why(node)})"
        elif self.reason == "solved":
            why = (
                f"every site is decided, so its cost is exactly {bound} "
                f"and nothing is left to split (Z̄ = {best})"
            )
        elif self.reason == "overtaken":
            why = f"while it waited Z̄ fell to {best}, and its parent's bound {bound} cannot beat that"
        else:
            why = f"no plan in it costs less than {bound}, so it cannot beat Z̄ = {best}"
        return f"Drop node {node.number}: {why}."


@dataclass(frozen=True, slots=True)
class Branched(Step):
    """The node, whose lower bound is `bound`, is split into a `closed` and an `opened` child."""

    site: Site
    bound: float
    closed: Node
    opened: Node
    _why: Callable[[], str] = field(repr=False, compare=False)

    @property
    def why(self) -> str:
        """Why this site was chosen."""
        return self._why()

    def __str__(self) -> str:
        return (
            f"Branch on {self.site}: {self.why}. "
            f"Node {self.closed.number} closes it and node {self.opened.number} opens it."
        )


@dataclass(frozen=True, slots=True)
class Finished(Step):
    """The last step of every search. Its node is the root."""

    result: Result

    def __str__(self) -> str:
        return self.result.message
