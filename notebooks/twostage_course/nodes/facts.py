"""What the solver works out in a node, asked of the solver itself. Nothing here draws."""

from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from twostage.algorithm import bounds
from twostage.algorithm.rules import Choice
from twostage.algorithm.transport import Transport
from twostage.instance import Site
from twostage.node import Node
from twostage.solving import solve, steps
from twostage.step import OmegaTest
from twostage.text import number

from ..lemmas.claims import shipped
from ..lemmas.common import short

remembered = lru_cache(maxsize=256)  # a slider draws the same node again and again


class Sum(NamedTuple):
    """A bound, its terms in words and numbers, and the flow that it comes from."""

    value: float
    terms: list[tuple[str, float]]
    flow: Transport
    shares: dict[Site, float] | None = None
    """How far CP′ opens each undecided site."""


def t1_of(node: Node) -> Transport:
    """T₁, which may be infeasible."""
    return shipped(node.instance, node.open_plants, node.open_warehouses)


@remembered
def optimum(node: Node) -> float:
    """The cost of the node's cheapest plan, or ∞."""
    return solve(node.instance, force=node.decisions).cost


@remembered
def omega_tests(node: Node, omega: str = "exact", closing: bool = True) -> list[OmegaTest]:
    """The solver's first pass of Reduction I over a node. There is none while T₁ is infeasible."""
    every = steps(node.instance, force=node.decisions, node_limit=1, omega=omega, reduction_1=closing)
    many = len(node.undecided) * t1_of(node).feasible
    return list(islice((step for step in every if isinstance(step, OmegaTest)), many))


def omegas(node: Node) -> dict[Site, float]:
    """Ω of each undecided site, warehouses first, before any of them is closed."""
    return {test.site: test.omega for test in omega_tests(node, closing=False)}


def reduced(node: Node) -> Node:
    """The node after Reduction I."""
    return tests[-1].node if (tests := omega_tests(node)) else node


@remembered
def itemised(node: Node) -> dict[str, Sum]:
    """Each bound that the node has."""
    t1, relaxed = t1_of(node), bounds.relaxation(node)
    if not relaxed.feasible:
        return {}
    opened = dict.fromkeys(node.undecided, 0.0)
    fixed, ub2 = ("F, the open sites' fixed costs", node.fixed_cost), bounds.ub2(node, relaxed)
    start, charges, wholes = [fixed, ("The flow at true unit costs", ub2[1])], [], []
    for site in node.undecided:
        if units := Choice(node, 0, relaxation=relaxed).shipped(site):
            most = bounds.most_shipped(node, site, t1.supply) if site.kind == "plant" else site.capacity
            words = f"{short(site, 90)}: {number(units)}/{number(most)} of {number(site.fixed_cost)}"
            opened[site] = units / most
            charges.append((words, site.fixed_cost * units / most))
            wholes.append((f"{short(site, 90)}: all its fixed cost", site.fixed_cost))
    found = {
        "LB₁": Sum(sum(bounds.lb1(node, relaxed)), start + charges, relaxed, opened),
        "UB₂": Sum(sum(ub2), start + wholes, relaxed),
    }
    if t1.feasible:
        omega, start, nets = omegas(node), [fixed, ("V₁, the open sites' freight", t1.value)], []
        for site, saved in omega.items():
            words = f"{short(site, 90)}: (Ω {number(saved)} − {number(site.fixed_cost)})⁺"
            nets.append((words, min(site.fixed_cost - saved, 0)))
        found["LB₂"] = Sum(sum(bounds.lb2(node, t1, omega)), start + nets, t1)
        found["UB₁"] = Sum(sum(bounds.ub1(node, t1)), start, t1)
    return found


def best_bounds(node: Node) -> tuple[float, float]:
    """LB and UB of a node that holds a plan."""
    lower, upper = ([s.value for name, s in itemised(node).items() if kind in name] for kind in ("LB", "UB"))
    return max(lower), min(upper)
