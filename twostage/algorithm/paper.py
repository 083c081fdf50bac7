"""The paper's method: what happens inside one node (§4.2).

Myung Young-Soo, "The two-stage location problem".
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from types import MappingProxyType

from ..instance import Instance, Site
from ..result import make_plan
from ..step import Bound, Dropped, OmegaTest, OpenTest, Step, T1Solved
from . import bounds, reductions
from .kilter_steps import KilterLog
from .node import Node
from .rules import Choice, paper_branching, paper_reason
from .run import require
from .search import Examination, Search, SearchOptions
from .transport import Transport, cheapest_supply, covers_demand, transport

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


class PaperSearch(Search):
    """Branch and bound with the paper's reductions, bounds and rules."""

    name = "paper"
    options_type = PaperOptions
    options: PaperOptions

    def __init__(self, instance: Instance, options: PaperOptions) -> None:
        super().__init__(instance, options)
        self._hat = cheapest_supply(instance, instance.plants)
        self._log = KilterLog() if options.kilter_steps else None
        self._room = FLOW_MEMORY // sum(instance.shape)

    def start(self) -> Generator[Step, None, Inherited]:
        if not self.options.first_solution:
            return Inherited()
        chosen = bounds.first_choice(self.root)
        flow = transport(self.instance, chosen.open_plants, chosen.open_warehouses, watch=self._log)
        yield from self._solved(self.root)
        if flow.feasible:  # with missing lanes it may not be
            plan = make_plan(self.instance, chosen.open, flow.inbound, flow.outbound)
            yield self.improve(self.root, plan, "the first solution")
        return Inherited(flow)

    def examine(self, node: Node, inherited: Inherited) -> Examination:
        known = Inherited(inherited.relaxed, inherited.opened, inherited.t1, dict(inherited.omega))
        while True:
            if not covers_demand(self.instance, *node.not_closed):
                reason = "infeasible"
                break
            t1 = yield from self._solve_t1(node, known)
            if t1:  # UB₁, Ω, LB₂ and both reductions exist only when T₁ is feasible
                if self.options.ub1:
                    yield from self._upper(node, "UB₁", bounds.ub1(node, t1), t1)
                node = yield from self._reduction_1(node, t1, known.omega)
            if reason := (yield from self._bound(node, known)):
                break
            if t1 and self.options.reduction_2:
                node = yield from self._reduction_2(node, t1, known.omega)
            if node.open == known.opened:  # or else Reduction II has changed T₁, and the node starts again
                return self._choice(node, known), known if self.nodes_waiting < self._room else inherited
        yield Dropped(node, reason, self.node_bound, self.best.cost)
        return None

    def branch_site(self, choice: Choice, inherited: Inherited) -> Site:
        return paper_branching(choice)

    def branch_reason(self, choice: Choice, inherited: Inherited, site: Site) -> str:
        return paper_reason(choice, site)

    def hat(self, t1: Transport, warehouse: Site) -> float:
        """The supply cost of ĵ: from the cheapest of all plants, open or not (§3.1)."""
        return self._hat[warehouse.index]

    def _solve_t1(self, node: Node, known: Inherited) -> Generator[Step, None, Transport | None]:
        """Closing sites changes neither T₁ nor any warehouse's Ω, so only opening one calls for a solve."""
        same = node.open == known.opened
        if not same:
            plants, warehouses, start = node.open_plants, node.open_warehouses, known.t1 or known.relaxed
            known.opened, known.t1, known.omega = node.open, None, {}
            if covers_demand(self.instance, plants, warehouses):
                flow = transport(self.instance, plants, warehouses, start=start, watch=self._log)
                yield from self._solved(node)
                known.t1 = flow if flow.feasible else None
        yield T1Solved(node, known.t1, same)
        return known.t1

    def _reduction_1(
        self, node: Node, t1: Transport, omega: dict[Site, float]
    ) -> Generator[Step, None, Node]:
        """Fill in `omega`. Warehouses go first, because closing one can lower a plant's Ω."""
        exact, supply, doubt = self.options.omega == "exact", t1.supply, t1.doubt
        if not (exact or omega):
            prices, demand = t1.least_duals()[1].tolist(), self.instance.demand.tolist()
        for site in node.undecided_warehouses + node.undecided_plants:
            if site.kind == "plant":
                omega[site] = reductions.omega_plant(node, site, supply)
            elif site not in omega and exact:
                omega[site] = reductions.omega_warehouse(t1, site, self.hat(t1, site), self._log)
                yield from self._solved(node)
            elif site not in omega:
                omega[site] = reductions.omega_lagrangian(prices, demand, site, self.hat(t1, site))
            if closed := self.options.reduction_1 and reductions.must_close(site, omega[site] + doubt):
                node = node.decide(site, False)
            yield OmegaTest(node, site, omega[site], closed)
        return node

    def _bound(self, node: Node, known: Inherited) -> Generator[Step, None, str]:
        """LB₂, then LB₁ and UB₂ from CP′. Returns the reason to drop the node, or "" if there is none."""
        use, t1 = self.options, known.t1
        if not node.undecided:
            if not t1:
                return "infeasible"
            if not use.ub1:  # a finished node is a plan, whatever the switches say
                yield from self._upper(node, "UB₁", bounds.ub1(node, t1), t1)
            self.node_bound = max(self.node_bound, sum(bounds.ub1(node, t1)))
            return "solved"
        if t1 and use.lb2:
            doubt = t1.doubt * len(node.undecided)
            yield self._lower(node, "LB₂", bounds.lb2(node, t1, known.omega), None, doubt)
            if self.node_bound >= self.cutoff:
                return "bound"
        if use.lb1 or use.ub2:
            relaxed = known.relaxed = bounds.relaxation(node, known.relaxed, self._log)
            yield from self._solved(node)
            if not relaxed.feasible:
                return "infeasible"
            if use.lb1:
                yield self._lower(node, "LB₁", bounds.lb1(node, relaxed), relaxed)
            if use.ub2 and self.node_bound < self.cutoff:
                yield from self._upper(node, "UB₂", bounds.ub2(node, relaxed), relaxed)
        return "bound" if self.node_bound >= self.cutoff else ""

    def _reduction_2(
        self, node: Node, t1: Transport, omega: dict[Site, float]
    ) -> Generator[Step, None, Node]:
        lb2, doubt = sum(bounds.lb2(node, t1, omega)), t1.doubt * len(node.undecided)
        for site in node.undecided:
            if opened := reductions.must_open(site, omega[site], lb2 - doubt, self.best.cost):
                node = node.decide(site, True)
            yield OpenTest(node, site, omega[site], lb2, self.best.cost, opened)
        return node

    def _choice(self, node: Node, known: Inherited) -> Choice:
        omega = {site: known.omega[site] for site in node.undecided} if known.t1 else {}
        relaxed = known.relaxed if self.options.lb1 or self.options.ub2 else None
        return Choice(node, self.node_bound, MappingProxyType(omega), relaxed)

    def _lower(
        self, node: Node, name: str, terms: bounds.Terms, flow: Transport | None, doubt: float = 0.0
    ) -> Bound:
        value = sum(terms)
        self.node_bound = max(self.node_bound, bounds.trusted(value, doubt))
        return Bound(node, name, value, terms, self.best.cost, flow)

    def _upper(self, node: Node, name: str, terms: bounds.Terms, flow: Transport) -> Iterator[Step]:
        value = sum(terms)
        yield Bound(node, name, value, terms, self.best.cost, flow)
        if value < self.cutoff:
            plan = make_plan(self.instance, node.open, flow.inbound, flow.outbound)
            if plan.cost < self.cutoff:  # the two can differ by rounding
                yield self.improve(node, plan, name)

    def _solved(self, node: Node) -> list[Step]:
        """Count one transportation problem, and hand over out-of-kilter's steps if they were asked for."""
        self.solves += 1
        return self._log.take(node) if self._log else []
