"""The paper's method: what happens inside one node (§4.2). `search.py` has the loop around it.

Myung Young-Soo, "The two-stage location problem". Each `yield` hands a step to whoever is watching.
"""

from __future__ import annotations

from collections.abc import Generator

from ..instance import Site
from ..node import Node
from ..result import make_plan
from ..step import OmegaTest, OpenTest, Step
from .bounds import first_choice, lb1, lb2, ub1, ub2
from .reductions import must_close, must_open, omega_plant
from .rules import Choice, paper_branching, paper_reason
from .search import Examination
from .transport import Transport, covers_demand
from .workings import Inherited, PaperOptions, Workings

__all__ = ["Inherited", "PaperOptions", "PaperSearch"]


class PaperSearch(Workings):
    """Branch and bound with the paper's reductions, bounds and rules."""

    name = "paper"

    def start(self) -> Generator[Step, None, Inherited]:
        """The first solution gives the first Z̄ (§5.2)."""
        if self.options.first_solution:
            chosen = first_choice(self.root)
            flow = self.solve_first(chosen)
            if flow.feasible:  # with missing lanes it may not be
                plan = make_plan(self.instance, chosen.open, flow.inbound, flow.outbound)
                yield self.improve(self.root, plan, "the first solution")
        return self.workings()

    def examine(self, node: Node, inherited: Inherited) -> Examination:
        """The flow chart."""
        self.inherit(inherited)
        while covers_demand(self.instance, *node.not_closed):
            yield self.solve_t1(node)
            t1, opened = self.t1, node.open
            if t1:  # UB₁, Ω, LB₂ and both reductions exist only when T₁ is feasible
                if self.options.ub1:
                    yield from self.upper(node, "UB₁", ub1(node, t1), t1)
                node = yield from self.reduction_1(node, t1)
            if reason := (yield from self.bound(node, t1) if node.undecided else self.settle(node, t1)):
                return (yield from self.drop(node, reason))
            if t1 and self.options.reduction_2:
                node = yield from self.reduction_2(node, t1)
            if node.open == opened:  # or else Reduction II has changed T₁, and the node starts again
                return self.choice(node), self.workings()
        return (yield from self.drop(node, "infeasible"))

    def reduction_1(self, node: Node, t1: Transport) -> Generator[Step, None, Node]:
        """Find each Ω, and close the sites that cannot save their fixed cost (§3.2)."""
        for site in node.undecided_warehouses + node.undecided_plants:  # closing one can lower a plant's Ω
            if site.kind == "warehouse":
                self.omega[site] = self.omega_warehouse(t1, site, self.hat(t1, site))
            else:
                self.omega[site] = omega_plant(node, site, t1.supply)
            if closed := self.options.reduction_1 and must_close(site, self.omega[site], t1):
                node = node.decide(site, False)
            yield OmegaTest(node, site, self.omega[site], closed, switched_on=self.options.reduction_1)
        return node

    def hat(self, t1: Transport, warehouse: Site) -> float:
        """The supply cost of ĵ: from the cheapest of all plants, open or not (§3.1)."""
        return self.best_supply[warehouse.index]

    def bound(self, node: Node, t1: Transport | None) -> Generator[Step, None, str]:
        """LB₂, then LB₁ and UB₂ from CP′ (§3.3). Returns the reason to prune the node, or "" to keep it."""
        use = self.options
        if t1 and use.lb2:
            yield self.lower(node, "LB₂", lb2(node, t1, self.omega))
            if self.cannot_beat_best():
                return "bound"
        if use.lb1 or use.ub2:
            relaxed = self.solve_relaxation(node)
            if not relaxed.feasible:
                return "infeasible"
            if use.lb1:
                yield self.lower(node, "LB₁", lb1(node, relaxed), relaxed)
            if use.ub2 and not self.cannot_beat_best():
                yield from self.upper(node, "UB₂", ub2(node, relaxed), relaxed)
        return "bound" if self.cannot_beat_best() else ""

    def settle(self, node: Node, t1: Transport | None) -> Generator[Step, None, str]:
        """With every site decided, the node is a single plan, which costs UB₁."""
        if not t1:
            return "infeasible"
        if not self.options.ub1:  # that plan counts, whatever the switches say
            yield from self.upper(node, "UB₁", ub1(node, t1), t1)
        self.node_bound = max(self.node_bound, sum(ub1(node, t1)))
        return "solved"

    def reduction_2(self, node: Node, t1: Transport) -> Generator[Step, None, Node]:
        """Open the sites without which no plan can beat Z̄ (§3.4)."""
        bound, best = sum(lb2(node, t1, self.omega)), self.best.cost
        for site in node.undecided:
            if opened := must_open(site, self.omega[site], bound, best, t1):
                node = node.decide(site, True)
            yield OpenTest(node, site, self.omega[site], bound, best, opened)
        return node

    def branch_site(self, choice: Choice, inherited: Inherited) -> Site:
        return paper_branching(choice)

    def branch_reason(self, choice: Choice, inherited: Inherited, site: Site) -> str:
        return paper_reason(choice, site)
