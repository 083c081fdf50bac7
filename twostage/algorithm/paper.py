"""The paper's method: what happens inside one node (§4.2).

Myung Young-Soo, "The two-stage location problem".
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass, fields
from types import MappingProxyType
from typing import NamedTuple

from ..instance import Instance, Site
from ..result import make_plan
from ..step import Bound, Dropped, OmegaTest, OpenTest, Step, T1Solved
from . import bounds, reductions
from .kilter_steps import KilterLog
from .node import Node
from .rules import NO_OMEGA, Choice, paper_branching, paper_reason
from .run import require
from .search import Examination, Search, SearchOptions
from .transport import Transport, cheapest_supply, covers_demand, transport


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
        for switch in fields(self):
            if switch.type == "bool":
                value = getattr(self, switch.name)
                require(value in (True, False), switch.name, value, "True or False")


class Inherited(NamedTuple):
    """What a node gets from its parent: flows to start from, and answers that may still hold."""

    t1: Transport | None = None
    relaxed: Transport | None = None
    opened: tuple[Site, ...] | None = None  # the K₁ for which `t1` and `omega` are right
    omega: dict[Site, float] | None = None


class PaperSearch(Search):
    """Branch and bound with the paper's reductions, bounds and rules."""

    name = "paper"
    options_type = PaperOptions
    options: PaperOptions

    def __init__(self, instance: Instance, options: PaperOptions) -> None:
        super().__init__(instance, options)
        self._hat = cheapest_supply(instance, instance.plants)
        self._log = KilterLog() if options.kilter_steps else None

    def start(self) -> Generator[Step, None, Inherited]:
        if not self.options.first_solution:
            return Inherited()
        chosen = bounds.first_choice(self.root)
        flow = transport(self.instance, chosen.open_plants, chosen.open_warehouses, watch=self._log)
        yield from self._solved(self.root)
        if flow.feasible:  # with missing lanes it may not be
            plan = make_plan(self.instance, chosen.open, flow.inbound, flow.outbound)
            yield self.improve(self.root, plan, "the first solution")
        return Inherited(flow, flow)

    def examine(self, node: Node, inherited: Inherited) -> Examination:
        instance, use = self.instance, self.options
        t1, relaxed, opened, omega = inherited
        while True:
            plants, warehouses = node.open_plants, node.open_warehouses
            if not covers_demand(
                instance, plants + node.undecided_plants, warehouses + node.undecided_warehouses
            ):
                return (yield from self._drop(node, "infeasible"))

            # T₁ and UB₁. Closing sites changes neither T₁ nor any warehouse's Ω.
            if same := opened == node.open:
                yield T1Solved(node, t1 if omega is not None else None, True)
            else:
                opened, omega = node.open, None
                if covers_demand(instance, plants, warehouses):
                    solved = transport(instance, plants, warehouses, start=t1 or relaxed, watch=self._log)
                    yield from self._solved(node)
                    if solved.feasible:
                        t1, omega = solved, {}
                yield T1Solved(node, t1 if omega is not None else None, False)

            # Ω, Reduction I and LB₂ exist only when T₁ is feasible.
            if t1 and omega is not None:
                if use.ub1:
                    yield from self._upper(node, "UB₁", bounds.ub1(node, t1), t1)
                omega = dict(omega)
                node = yield from self._reduction_1(node, t1, omega, same)
                if not node.undecided:
                    if not use.ub1:  # a finished node is a plan, whatever the switches say
                        yield from self._upper(node, "UB₁", bounds.ub1(node, t1), t1)
                    self.node_bound = max(self.node_bound, sum(bounds.ub1(node, t1)))
                    return (yield from self._drop(node, "solved"))
                lb2 = bounds.lb2(node, t1, omega)
                if use.lb2:
                    yield self._lower(node, "LB₂", lb2, None)
                    if self.node_bound >= self.cutoff:
                        return (yield from self._drop(node, "bound"))
            elif not node.undecided or not (plants or node.undecided_plants):
                return (yield from self._drop(node, "infeasible"))

            # CP′ gives LB₁ and UB₂.
            if use.lb1 or use.ub2:
                relaxed = bounds.relaxation(node, relaxed, self._log)
                yield from self._solved(node)
                if not relaxed.feasible:
                    return (yield from self._drop(node, "infeasible"))
                if use.lb1:
                    yield self._lower(node, "LB₁", bounds.lb1(node, relaxed), relaxed)
                if use.ub2 and self.node_bound < self.cutoff:
                    yield from self._upper(node, "UB₂", bounds.ub2(node, relaxed), relaxed)
            if self.node_bound >= self.cutoff:
                return (yield from self._drop(node, "bound"))

            # Reduction II. If it opens anything, T₁ has changed and the node starts again.
            if omega is not None and use.reduction_2:
                node = yield from self._reduction_2(node, omega, sum(lb2))
            if node.open == opened:
                table = (
                    MappingProxyType({site: omega[site] for site in node.undecided}) if omega else NO_OMEGA
                )
                choice = Choice(node, self.node_bound, table, relaxed if use.lb1 or use.ub2 else None)
                return choice, Inherited(t1, relaxed, opened, omega)

    def branch_site(self, choice: Choice, inherited: Inherited) -> Site:
        return paper_branching(choice)

    def branch_reason(self, choice: Choice, inherited: Inherited, site: Site) -> str:
        return paper_reason(choice, site)

    def hat(self, t1: Transport, warehouse: Site) -> float:
        """The supply cost of ĵ: from the cheapest of all plants, open or not (§3.1)."""
        return self._hat[warehouse.index]

    def _reduction_1(
        self, node: Node, t1: Transport, omega: dict[Site, float], known: bool
    ) -> Generator[Step, None, Node]:
        """Fill in `omega`. Warehouses go first, because closing one can lower a plant's Ω."""
        exact, supply = self.options.omega == "exact", t1.supply
        if not (exact or known):
            prices, demand = t1.least_duals()[1].tolist(), self.instance.demand.tolist()
        for site in node.undecided_warehouses + node.undecided_plants:
            if site.kind == "plant":
                omega[site] = reductions.omega_plant(node, site, supply)
            elif exact and not known:
                omega[site] = reductions.omega_warehouse(t1, site, self.hat(t1, site), self._log)
                yield from self._solved(node)
            elif not known:
                omega[site] = reductions.omega_lagrangian(prices, demand, site, self.hat(t1, site))
            if closed := self.options.reduction_1 and reductions.must_close(site, omega[site]):
                node = node.decide(site, False)
            yield OmegaTest(node, site, omega[site], closed)
        return node

    def _reduction_2(self, node: Node, omega: dict[Site, float], lb2: float) -> Generator[Step, None, Node]:
        for site in node.undecided:
            if opened := reductions.must_open(site, omega[site], lb2, self.best.cost):
                node = node.decide(site, True)
            yield OpenTest(node, site, omega[site], lb2, self.best.cost, opened)
        return node

    def _lower(self, node: Node, name: str, terms: bounds.Terms, flow: Transport | None) -> Bound:
        value = sum(terms)
        self.node_bound = max(self.node_bound, value)
        return Bound(node, name, value, terms, self.best.cost, flow)

    def _upper(self, node: Node, name: str, terms: bounds.Terms, flow: Transport) -> Iterator[Step]:
        value = sum(terms)
        yield Bound(node, name, value, terms, self.best.cost, flow)
        if value < self.cutoff:
            plan = make_plan(self.instance, node.open, flow.inbound, flow.outbound)
            if plan.cost < self.cutoff:  # the two can differ by rounding
                yield self.improve(node, plan, name)

    def _drop(self, node: Node, reason: str) -> Generator[Step, None, None]:
        yield Dropped(node, reason, self.node_bound, self.best.cost)

    def _solved(self, node: Node) -> list[Step]:
        """Count one transportation problem, and hand over out-of-kilter's steps if they were asked for."""
        self.solves += 1
        return self._log.take(node) if self._log else []
