"""The bookkeeping under the paper's method. It changes no answer, so a first reading can skip it.

It starts each transportation problem from a flow solved before (§5.3), solves none twice, and turns
numbers into steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from types import MappingProxyType

from ..checks import require
from ..instance import Instance, Site
from ..node import Node
from ..result import make_plan
from ..step import Bound, Step, T1Solved
from . import bounds, reductions, rounding
from .kilter_steps import KilterLog
from .rules import Choice
from .search import Search, SearchOptions
from .transport import Transport, cheapest_supply, covers_demand, transport, why_open_fall_short

FLOW_MEMORY = 300_000
"""Waiting nodes × places: about 30 MB of flows. Past it, new nodes share their ancestors' flows."""


@dataclass(frozen=True, kw_only=True)
class PaperOptions(SearchOptions):
    """Each part of the method can be switched off; the optimum stays the same."""

    reduction_1: bool = True
    reduction_2: bool = True
    lb1: bool = True
    lb2: bool = True
    ub1: bool = True
    ub2: bool = True
    first_solution: bool = True
    omega: str = "exact"
    kilter_steps: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.omega in ("exact", "lagrangian"), "omega", self.omega, '"exact" or "lagrangian"')


@dataclass(slots=True)
class Inherited:
    """What a node gets from its parent and hands on: flows to start from, and answers that may still hold."""

    relaxed: Transport | None = None  # the latest CP′
    opened: tuple[Site, ...] | None = None  # the K₁ for which the next two are right
    t1: Transport | None = None  # None if T₁ is infeasible
    omega: dict[Site, float] = field(default_factory=dict)


class Workings(Search):
    """Holds T₁, CP′ and each Ω of the node being examined."""

    options_type = PaperOptions
    options: PaperOptions
    symbol = "Z̄"

    def __init__(self, instance: Instance, options: PaperOptions) -> None:
        super().__init__(instance, options)
        self.best_supply = cheapest_supply(instance, instance.plants)
        self._log = KilterLog() if options.kilter_steps else None
        self._room = FLOW_MEMORY // sum(instance.shape)
        self.inherit(Inherited())

    def work(self) -> Iterator[Step]:
        return self._log.woven_into(super().work(), self.root) if self._log else super().work()

    def inherit(self, parent: Inherited) -> None:
        """Begin a node from its parent's workings."""
        self._parent, self._relaxed, self._opened = parent, parent.relaxed, parent.opened
        self.t1, self.omega = parent.t1, dict(parent.omega)
        self._prices: list[float] = []
        self._begun = False

    def workings(self) -> Inherited:
        """What the node's children inherit."""
        if self.nodes_waiting >= self._room:
            return self._parent
        return Inherited(self._relaxed, self._opened, self.t1, self.omega)

    def choice(self, node: Node) -> Choice:
        """What the branching rule may look at."""
        omega = {site: self.omega[site] for site in node.undecided} if self.t1 else {}
        relaxed = self._relaxed if self.options.lb1 or self.options.ub2 else None
        return Choice(node, self.node_bound, MappingProxyType(omega), relaxed)

    def solve_first(self, chosen: Node) -> Transport:
        """Ship through the first solution's sites. Every later flow descends from this one."""
        self.solves += 1
        self._relaxed = transport(self.instance, chosen.open_plants, chosen.open_warehouses, watch=self._log)
        return self._relaxed

    def solve_t1(self, node: Node) -> T1Solved:
        """Closing sites changes neither T₁ nor any warehouse's Ω, so only opening one calls for a solve."""
        self.narrowed, self._begun = self._begun, True  # a node begins again only after Reduction II
        same = node.open == self._opened
        if not same:
            plants, warehouses, start = node.open_plants, node.open_warehouses, self.t1 or self._relaxed
            self._opened, self.t1, self.omega, self._prices = node.open, None, {}, []
            if covers_demand(self.instance, plants, warehouses):
                self.solves += 1
                flow = transport(self.instance, plants, warehouses, start=start, watch=self._log)
                self.t1 = flow if flow.feasible else None
        return T1Solved(node, self.t1, same, why_open_fall_short)

    def solve_relaxation(self, node: Node) -> Transport:
        """CP′, starting from the last one."""
        self.solves += 1
        self._relaxed = bounds.relaxation(node, self._relaxed, self._log)
        return self._relaxed

    def omega_warehouse(self, t1: Transport, warehouse: Site, hat: float) -> float:
        """Ω_jᵂ, exact or Lagrangian. It holds for as long as T₁ does."""
        if warehouse in self.omega:
            return self.omega[warehouse]
        if self.options.omega == "exact":
            self.solves += 1
            return reductions.omega_warehouse(t1, warehouse, hat, self._log)
        self._prices = self._prices or t1.least_duals()[1].tolist()
        return reductions.omega_lagrangian(self._prices, self.instance.demand.tolist(), warehouse, hat)

    def lower(self, node: Node, name: str, terms: bounds.Terms, flow: Transport | None = None) -> Bound:
        """Raise the node's bound to this one, if it is higher."""
        value, doubt = sum(terms), 0.0 if flow else rounding.doubt_in_sum(self.t1)
        self.node_bound = max(self.node_bound, rounding.trusted(value, doubt))
        return Bound(node, name, value, terms, self.best.cost, flow, narrowed=self.narrowed)

    def upper(self, node: Node, name: str, terms: bounds.Terms, flow: Transport) -> Iterator[Step]:
        """An upper bound is the cost of a plan. If it is below Z̄, it is the new Z̄."""
        value = sum(terms)
        yield Bound(node, name, value, terms, self.best.cost, flow)
        if value < self.cutoff:
            plan = make_plan(self.instance, node.open, flow.inbound, flow.outbound)
            if plan.cost < self.cutoff:  # the two can differ by rounding
                yield self.improve(node, plan, name)
